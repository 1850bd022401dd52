import type { Word } from '../text/utterance.js';
import type { StageEvent } from './events.js';

/**
 * The words that are not fixed yet: the decoder's as far as it has heard, by a block or a preview, and then the forward
 * pass's. The border between them only moves on, so no word flickers from one to the other.
 */
export class OpenWords {
  private decoded: readonly Word[] = [];
  /** The decoder has heard up to this time. */
  private decodedEnd = 0;
  /** The forward pass's words for the blocks that have not been searched, and those after them. */
  private handedOver: readonly Word[] = [];
  private provisional: readonly Word[] = [];
  private blocksInFlight = 0;

  words(withForwardPass: boolean): Word[] {
    const heard = withForwardPass ? [...this.handedOver, ...this.provisional] : [];
    return [...this.decoded, ...after(heard, this.decodedEnd)];
  }

  take(event: StageEvent): void {
    switch (event.type) {
      case 'provisional':
        this.provisional = event.words;
        if (event.isDropped && this.blocksInFlight === 0) this.decoded = [];
        break;
      case 'handover':
        this.handedOver = [...this.handedOver, ...event.words];
        this.provisional = event.provisional;
        this.blocksInFlight++;
        break;
      case 'previewed':
        if (event.end < this.decodedEnd) break;
        this.decoded = event.words;
        this.decodedEnd = event.end;
        break;
      case 'searched':
        this.decoded = [...event.words, ...(event.isEnded ? [] : after(this.decoded, event.end))];
        this.decodedEnd = event.isEnded ? 0 : Math.max(this.decodedEnd, event.end);
        this.handedOver = [];
        break;
      case 'block':
        this.blocksInFlight--;
    }
  }
}

/** Those that lie mostly after a time. None then starts before it. */
function after(words: readonly Word[], seconds: number): Word[] {
  const first = words.findIndex(({ start, end, written }) => start + end > 2 * seconds && written !== '');
  return first < 0 ? [] : words.slice(first).map((word) => (word.start < seconds ? { ...word, start: seconds } : word));
}

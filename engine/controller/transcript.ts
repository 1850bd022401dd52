import type { RecognitionEvent, StageEvent, Word } from '../events.js';

/**
 * Joins what the two stages have heard into one transcript, and reports each change as a diff.
 * They may be on different workers, so this belongs to whoever receives their events.
 */
export class Transcript {
  private stableCount = 0;
  /** What follows the stable words, in this order. The middle part stands in for the block that is being searched. */
  private searched: readonly Word[] = [];
  private handedOver: readonly Word[] = [];
  private provisional: readonly Word[] = [];
  /** The same, as the client has it. */
  private shown: readonly Word[] = [];

  constructor(private readonly emit: (event: RecognitionEvent) => void) {}

  take(event: StageEvent): void {
    switch (event.type) {
      case 'provisional':
        this.provisional = event.words;
        this.show([]);
        break;
      case 'handover':
        this.handedOver = event.words;
        this.provisional = event.provisional;
        break;
      case 'searched':
        this.searched = event.words;
        this.handedOver = [];
        this.show(event.newlyStable);
        break;
      default:
        this.emit(event);
    }
  }

  private show(newlyStable: readonly Word[]): void {
    const { shown, stableCount } = this;
    this.shown = [...this.searched, ...this.handedOver, ...this.provisional];
    this.stableCount += newlyStable.length;
    const words = [...newlyStable, ...this.shown];
    let same = 0;
    while (same < Math.min(words.length, shown.length) && isSame(words[same], shown[same])) same++;
    if (same === words.length && same === shown.length && newlyStable.length === 0) return;
    this.emit({ type: 'transcript', keep: stableCount + same, words: words.slice(same), stable: this.stableCount });
  }
}

function isSame(a: Word, b: Word): boolean {
  return (
    a.word === b.word &&
    a.written === b.written &&
    a.start === b.start &&
    a.end === b.end &&
    a.confidence === b.confidence
  );
}

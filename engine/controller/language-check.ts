import type { Word } from '../text/utterance.js';
import type { StageEvent } from './events.js';

/** A word's time counts as understood by its confidence to this power. Nonsense has many fair words, and few sure ones. */
const SURENESS_POWER = 8;
/** Of the time of speech in the model's language, this share is understood even in a distant meeting. */
const USUAL_SHARE = 0.35;
/** A recording must fall short of that by so many seconds, which one misheard sentence does not... */
const LEAST_SHORTFALL_SECONDS = 1.15;
/** ...and a long one by so many in each stretch of this length. */
const STRETCH_SECONDS = 12;
/** The forward pass hears words in babble too, but the decoder writes next to none. */
const LEAST_WRITTEN_SHARE = 0.1;

function secondsOf(words: readonly Word[], weigh = (_word: Word): number => 1): number {
  return words.reduce((sum, word) => sum + (word.end - word.start) * weigh(word), 0);
}

/**
 * Tells speech that is plainly not in the model's language, by how little of it the decoder is sure of.
 * The decoder leaves much of such speech out, so the forward pass says how much there was.
 */
export class LanguageCheck {
  private heardSeconds = 0;
  private writtenSeconds = 0;
  private understoodSeconds = 0;
  /** Heard in the utterance in progress. */
  private openSeconds = 0;

  take(event: StageEvent): void {
    if (event.type === 'handover') {
      this.openSeconds += secondsOf(event.words);
    } else if (event.type === 'utterance') {
      this.writtenSeconds += secondsOf(event.words);
      this.understoodSeconds += secondsOf(event.words, ({ confidence }) => confidence ** SURENESS_POWER);
    } else if (event.type === 'searched' && (event.isEnded || event.finishedCount > 0)) {
      this.heardSeconds += this.openSeconds;
      this.openSeconds = 0;
    }
  }

  /** Whether enough has been heard to judge a stream that goes on. */
  get hasHeardEnough(): boolean {
    return this.heardSeconds >= STRETCH_SECONDS;
  }

  /** By the finished utterances so far. */
  get isForeign(): boolean {
    const speechSeconds = Math.max(this.heardSeconds, this.writtenSeconds);
    const shortfall = (USUAL_SHARE - this.understoodSeconds / speechSeconds) * Math.min(speechSeconds, STRETCH_SECONDS);
    return shortfall > LEAST_SHORTFALL_SECONDS && this.writtenSeconds >= LEAST_WRITTEN_SHARE * speechSeconds;
  }
}

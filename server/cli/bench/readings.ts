/** How much of what a viewer reads is still to change. */
import type { TranscriptMessage, Word } from '../../../clients/messages.js';
import { differences } from '../../../engine/decoding/differences.js';

/** Each second of the audio is read this long after its end. */
const READ_AFTER_MS = 500;
/** A word that moves by less than this, even into another second, is the same word. */
const MAX_SHIFT_SECONDS = 0.5;

export interface ReadCounts {
  /** The words that were shown, and those of them that the final transcript does not have. */
  shown: number;
  changed: number;
  /** The final words, and those of them that nothing stood for yet. */
  final: number;
  missing: number;
}

interface Reading {
  readonly second: number;
  /** With those around the second. */
  readonly words: readonly Word[];
}

const middleOf = ({ start, end }: Word): number => (start + end) / 2;

/** Reads one session's transcript a second at a time, and compares what stood there with the final words. */
export class Reader {
  private readonly words: Word[] = [];
  private readonly unsettled: Reading[] = [];
  private nextSecond = 0;

  /** `spokenAt` is when the session's first sample was spoken. Only a second that `counts` by its end is read. */
  constructor(
    private readonly totals: ReadCounts,
    private readonly spokenAt: number,
    private readonly counts: (spokenAt: number) => boolean,
  ) {}

  see({ keep, words, stable }: TranscriptMessage, now: number): void {
    this.readUntil(now);
    this.words.splice(keep, Infinity, ...words);
    if (stable > 0) this.settleUntil(middleOf(this.words[stable - 1]));
  }

  /** The session's audio ended at `endsAt`, and its words are final. */
  finish(endsAt: number): void {
    this.readUntil(endsAt + READ_AFTER_MS);
    this.settleUntil(Infinity);
  }

  private readUntil(now: number): void {
    for (; this.endOf(this.nextSecond) + READ_AFTER_MS <= now; this.nextSecond++) {
      const second = this.nextSecond;
      if (this.counts(this.endOf(second))) this.unsettled.push({ second, words: this.around(second) });
    }
  }

  private settleUntil(stableSeconds: number): void {
    const { unsettled } = this;
    while (unsettled.length > 0 && unsettled[0].second + 1 + MAX_SHIFT_SECONDS <= stableSeconds) {
      this.compare(unsettled[0]);
      unsettled.shift();
    }
  }

  private compare({ second, words: shown }: Reading): void {
    const { totals } = this;
    const final = this.around(second);
    const countWithin = (words: readonly Word[]): number =>
      words.filter((word) => Math.floor(middleOf(word)) === second).length;
    const [shownTexts, finalTexts] = [shown, final].map((words) => words.map(({ word }) => word));
    totals.shown += countWithin(shown);
    totals.final += countWithin(final);
    for (const { start, end, otherStart, otherEnd } of differences(shownTexts, finalTexts)) {
      totals.changed += countWithin(shown.slice(start, end));
      // The first final words take the place of those that changed.
      totals.missing += countWithin(final.slice(otherStart + end - start, otherEnd));
    }
  }

  private around(second: number): Word[] {
    const after = (seconds: number): number => this.words.findLastIndex((word) => middleOf(word) < seconds) + 1;
    return this.words.slice(after(second - MAX_SHIFT_SECONDS), after(second + 1 + MAX_SHIFT_SECONDS));
  }

  private endOf(second: number): number {
    return this.spokenAt + 1000 * (second + 1);
  }
}

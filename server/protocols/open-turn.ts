import type { TranscriptMessage, Word } from '../../clients/messages.js';
import { UnsentWords } from './unsent-words.js';

/** Provisional words may go for a moment, and come back. */
const VANISH_SECONDS = 0.5;

/** The words since the last turn, for protocols that announce each turn and then owe their client its end. */
export class OpenTurn {
  private readonly unsent = new UnsentWords();
  private stableCount = 0;
  private isAnnounced = false;
  /** When it was last seen to have a word, in seconds of audio. */
  private seenSeconds = 0;

  get words(): readonly Word[] {
    return this.unsent.words;
  }

  get stableWords(): readonly Word[] {
    return this.words.slice(0, this.stableCount - this.unsent.takenCount);
  }

  get hasBegun(): boolean {
    return this.isAnnounced;
  }

  apply(diff: TranscriptMessage): void {
    this.unsent.apply(diff);
    this.stableCount = diff.stable;
  }

  /** What has become of it. One whose words have `vanished` gets no `turn`, and has to be closed without. */
  look(audioSeconds: number): 'begun' | 'vanished' | undefined {
    if (this.words.length === 0) {
      return this.isAnnounced && audioSeconds - this.seenSeconds >= VANISH_SECONDS ? 'vanished' : undefined;
    }
    this.seenSeconds = audioSeconds;
    if (this.isAnnounced) return undefined;
    this.isAnnounced = true;
    return 'begun';
  }

  dropUnstable(): void {
    const { stableCount } = this;
    this.unsent.apply({ type: 'transcript', seq: 0, keep: stableCount, words: [], stable: stableCount });
  }

  /** Any words after these are the next turn's. */
  close(wordCount: number): void {
    this.unsent.takeUpTo(this.unsent.takenCount + wordCount);
    this.isAnnounced = false;
  }
}

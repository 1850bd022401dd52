import { applyTranscript } from '../../clients/diffs.js';
import type { TranscriptMessage, Word } from '../../clients/messages.js';

/** The end of a stream's transcript, for protocols that send each final word once and then forget it. */
export class UnsentWords {
  private list: Word[] = [];
  private sentCount = 0;
  private stableCount = 0;

  get words(): readonly Word[] {
    return this.list;
  }

  get takenCount(): number {
    return this.sentCount;
  }

  apply(diff: TranscriptMessage): void {
    this.list = applyTranscript(this.list, { ...diff, keep: diff.keep - this.sentCount });
    this.stableCount = diff.stable;
  }

  /** Removes and gives the words that are among the stream's first `count`, which must be stable. */
  takeUpTo(count: number = this.stableCount): Word[] {
    const taken = this.list.splice(0, Math.max(0, count - this.sentCount));
    this.sentCount += taken.length;
    return taken;
  }
}

import type { Quality } from '../../engine/decoders/qualities.js';
import type { Costs } from './costs.js';

/** How a stream has behaved is forgotten over about this much of its audio. */
const MEMORY_MS = 15_000;
/** A longer time with no job is a muted microphone. */
const LONGEST_GAP_MS = 3000;
/** Until then a stream has few overlaps to hear again, so it is cheaper than it will be. */
const YOUNG_MS = 8000;

/** How much of a worker one live session needs. It also reports what its jobs took. Times are `performance.now()`'s. */
export class Demand {
  /** A new stream is expected to speak all the time. */
  private speechShare = 1;
  private ageMs = 0;
  /** Speech is reported only with its block, which is most of its cost. */
  private readonly unreported = { workMs: 0, audioMs: 0 };

  constructor(
    private readonly costs: Costs,
    private readonly quality: Quality,
    private heardAt: number,
  ) {}

  at(now: number): number {
    const { costs, speechShare } = this;
    return speechShare * costs.speech[this.quality].costAt(now) + (1 - speechShare) * costs.silence.costAt(now);
  }

  addChunks(workMs: number, audioMs: number, isSpeech: boolean, now: number): void {
    this.hear(audioMs, isSpeech, now);
    if (isSpeech) {
      this.unreported.workMs += workMs;
      this.unreported.audioMs += audioMs;
    } else this.costs.silence.add(workMs, audioMs, now);
  }

  addBlock(workMs: number, now: number): void {
    const { unreported } = this;
    const meter = this.costs.speech[this.quality];
    // Held to the present cost alone, a server with only short streams would see it rise for ever.
    const leastMs = this.ageMs < YOUNG_MS ? Math.min(meter.estimate, meter.costAt(now)) * unreported.audioMs : 0;
    meter.add(Math.max(leastMs, unreported.workMs + workMs), unreported.audioMs, now);
    unreported.workMs = unreported.audioMs = 0;
  }

  /** For when the session has nothing to do. */
  rest(now: number): void {
    if (now - this.heardAt > LONGEST_GAP_MS) this.hear(now - this.heardAt, false, now);
  }

  private hear(audioMs: number, isSpeech: boolean, now: number): void {
    this.speechShare += (Number(isSpeech) - this.speechShare) * (1 - Math.exp(-audioMs / MEMORY_MS));
    this.ageMs += audioMs;
    this.heardAt = now;
  }
}

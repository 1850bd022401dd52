import type { ServerMessage, TranscriptMessage } from '../../../clients/messages.js';
import { type ReadCounts, Reader } from './readings.js';
import { CHUNK_MS } from './tape.js';

export interface BlockTiming {
  /** When its last audio was due, from the start of the counted time. */
  readonly atSeconds: number;
  /** From then until the block arrived. Audio that waited in a socket or in the sender counts. */
  readonly latencyMs: number;
  /** This and the rest are the server's own figures. */
  readonly serverLatencyMs: number;
  readonly queueMs: number;
  readonly forwardMs: number;
  readonly backwardMs: number;
}

/** What all the streams of a run saw of the audio that was due in the counted time. Times are `performance.now()`'s. */
export class Observations {
  readonly blocks: BlockTiming[] = [];
  readonly provisionalMs: number[] = [];
  readonly stableMs: number[] = [];
  readonly utteranceMs: number[] = [];
  readonly finalMs: number[] = [];
  readonly sendLagMs: number[] = [];
  readonly read: ReadCounts = { shown: 0, changed: 0, final: 0, missing: 0 };
  /** The first cause for each stream that was degraded, also during the warm-up. */
  readonly degraded = new Map<number, string>();

  constructor(
    readonly startsAt: number,
    readonly endsAt: number,
  ) {}

  counts(dueAt: number): boolean {
    return dueAt >= this.startsAt && dueAt <= this.endsAt;
  }

  degrade(stream: number, cause: string): void {
    if (!this.degraded.has(stream)) this.degraded.set(stream, cause);
  }
}

/** Times one session's messages against the moments at which their audio was due. */
export class SessionObserver {
  /** Of the words that are not stable yet. */
  private readonly wordEnds: number[] = [];
  private readonly reader: Reader;
  private stableCount = 0;
  private shownUntilSeconds = 0;

  /** `spokenAt` is when the session's first sample was spoken, and `endsAt` when its last was. */
  constructor(
    private readonly observations: Observations,
    private readonly stream: number,
    private readonly spokenAt: number,
    private readonly endsAt: number,
  ) {
    this.reader = new Reader(observations.read, spokenAt, (dueAt) => dueAt <= endsAt && observations.counts(dueAt));
  }

  see(message: ServerMessage, now: number): void {
    const { observations } = this;
    switch (message.type) {
      case 'transcript':
        this.seeWords(message, now);
        this.reader.see(message, now);
        break;
      case 'block': {
        // A sample cannot leave before its chunk is full.
        const chunkEndMs = Math.ceil(Math.round(1000 * message.audioEnd) / CHUNK_MS) * CHUNK_MS;
        const dueAt = Math.min(this.spokenAt + chunkEndMs, this.endsAt);
        if (!observations.counts(dueAt)) break;
        const { latencyMs: serverLatencyMs, queueMs, forwardMs, backwardMs } = message;
        const atSeconds = (dueAt - observations.startsAt) / 1000;
        observations.blocks.push({
          atSeconds,
          latencyMs: now - dueAt,
          serverLatencyMs,
          queueMs,
          forwardMs,
          backwardMs,
        });
        break;
      }
      case 'utterance': {
        const dueAt = this.spokenAt + 1000 * (message.words.at(-1)?.end ?? 0);
        if (observations.counts(dueAt)) observations.utteranceMs.push(now - dueAt);
        break;
      }
      case 'warning':
        if (message.code === 'overloaded') observations.degrade(this.stream, message.code);
        break;
      case 'done':
        this.reader.finish(this.endsAt);
        if (this.endsAt > observations.startsAt) observations.finalMs.push(now - this.endsAt);
        break;
    }
  }

  private seeWords({ keep, words, stable }: TranscriptMessage, now: number): void {
    const record = (delays: number[], wordEnd: number): void => {
      const dueAt = this.spokenAt + 1000 * wordEnd;
      if (this.observations.counts(dueAt)) delays.push(now - dueAt);
    };
    this.wordEnds.splice(keep - this.stableCount);
    for (const { start, end } of words) {
      this.wordEnds.push(end);
      // A word that lies mostly over earlier ones is a correction.
      if ((start + end) / 2 > this.shownUntilSeconds) record(this.observations.provisionalMs, end);
      this.shownUntilSeconds = Math.max(this.shownUntilSeconds, end);
    }
    for (const end of this.wordEnds.splice(0, stable - this.stableCount)) record(this.observations.stableMs, end);
    this.stableCount = stable;
  }
}

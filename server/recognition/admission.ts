import { CapacityError } from '../../cluster-runtime/errors.js';
import type { Runtime } from '../../cluster-runtime/runtime.js';
import type { Sacrifice } from '../../cluster-runtime/scheduling/load.js';
import type { Quality } from '../../engine/decoders/qualities.js';
import { StreamError } from '../contract/errors.js';
import type { Recognition } from './recognition.js';
import { rehearse } from './rehearsal.js';

/** Live streams may take this share of the workers' time. The rest is for catching up after a burst. */
const FULL_SHARE = 0.8;
/** A speaker who was cut off in mid-speech is worth some delay to all. */
const RESUMING_SHARE = 1;
/** Streams are closed down to this share, which leaves the others time to catch up. */
const RELIEVED_SHARE = 0.72;
/** To close a stream that needs less than this share of what speech does would help nobody. */
const SILENT_SHARE = 0.15;

function sumOfDemands(streams: readonly Recognition[]): number {
  return streams.reduce((sum, { demand }) => sum + demand, 0);
}

/** Keeps a server to as many live streams as it can serve in time. Uploads wait instead, and count for nothing. */
export class Admission {
  /** `streams` gives the open ones, oldest first. */
  constructor(
    private readonly runtime: Runtime,
    private readonly streams: () => Recognition[],
    onStep: (sacrifice: Sacrifice) => void,
  ) {
    runtime.load.onStep = (sacrifice) =>
      queueMicrotask(() => {
        onStep(sacrifice);
        if (sacrifice === 'prompt words') for (const stream of this.liveStreams) stream.warnOfDelay();
        if (sacrifice === 'newest streams') this.closeNewest();
      });
  }

  /** Callers may all come at once, before any has been measured. */
  async estimateCosts(quality: Quality): Promise<void> {
    this.runtime.costs.estimateFrom(quality, await rehearse(this.runtime, quality));
  }

  /** Whether so many more sessions of unbroken speech would fit. `asker` is a stream that wants more channels. */
  hasRoom(quality: Quality, sessionCount: number, asker?: Recognition, resumes = false): boolean {
    const { runtime, liveStreams } = this;
    const now = performance.now();
    // However slow the machine is, one stream harms no other.
    if (liveStreams.every((stream) => stream === asker)) return true;
    const wanted = sessionCount * runtime.costs.speech[quality].costAt(now);
    const room = (resumes ? RESUMING_SHARE : FULL_SHARE) * runtime.cores;
    return !runtime.load.givesUp('new streams', now) && sumOfDemands(liveStreams) + wanted <= room;
  }

  check(quality: Quality, sessionCount: number, asker?: Recognition, resumes?: boolean): void {
    if (this.hasRoom(quality, sessionCount, asker, resumes)) return;
    throw new CapacityError(
      'The server has no room for another live stream. Try again later, or send a recording as an upload, which waits its turn.',
    );
  }

  private get liveStreams(): Recognition[] {
    return this.streams().filter(({ demand }) => demand > 0);
  }

  /** The delay shows that they are too many, even where their costs do not. */
  private closeNewest(): void {
    const { runtime, liveStreams } = this;
    const now = performance.now();
    const staying = liveStreams.filter(({ takesAudio, isLeaving }) => takesAudio && !isLeaving);
    const speaks = ({ demand, quality }: Recognition): boolean =>
      demand >= SILENT_SHARE * runtime.costs.speech[quality].costAt(now);
    const isReliefComing = liveStreams.some((stream) => stream.isLeaving && speaks(stream));
    let excess = Math.max(
      sumOfDemands(staying) - RELIEVED_SHARE * runtime.cores,
      isReliefComing ? 0 : Number.MIN_VALUE,
    );
    const message = 'The server cannot keep up with its streams. Connect again, and go on after the last word.';
    for (const stream of staying.filter(speaks).slice(1).reverse()) {
      if (excess <= 0) return;
      excess -= stream.demand;
      stream.leaveAtPause(new StreamError('over_capacity', message));
    }
  }
}

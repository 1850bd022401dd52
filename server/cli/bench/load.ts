import type { Endpoint } from './connection.js';
import { LiveStream, sleepUntil } from './live-stream.js';
import { Observations } from './observations.js';
import { ServerProcess, type Usage } from './server-process.js';
import { CHUNK_MS, type Chunk, chunksIn, excerpt, type Tape } from './tape.js';

/** One block period, so that the streams' backward passes do not fall together. */
export const STAGGER_SECONDS = 3;
/** Streams send in this many groups within a chunk's time: spread for the server, few wake-ups for the sender. */
const SEND_GROUPS = 10;
/** How long a stream may take to finish once the last one has sent `end`. */
const FINISH_TIMEOUT_MS = 30_000;
const WATCH_MS = 500;
/** More than speech gives at the default block period, unless its utterances are very short. */
const BLOCKS_PER_STREAM_SECOND = 0.5;

export interface Load {
  readonly streams: number;
  /** The counted time. */
  readonly seconds: number;
  readonly warmUpSeconds: number;
  readonly sessionPerFile: boolean;
  readonly pauseMs?: number;
  /** For the 95th percentile of the block latency. */
  readonly budgetMs: number;
  /** Whether to give up once it is plain that the budget does not hold. */
  readonly failsEarly: boolean;
}

export interface LoadRecord {
  readonly observations: Observations;
  /** The server's, throughout the counted time. Empty for somebody else's server. */
  readonly usage: readonly Usage[];
  readonly generatorCores: number;
  readonly stoppedEarly: boolean;
}

/** When a stream starts, in milliseconds after the first. */
export function startOffsetMs(index: number, { streams, warmUpSeconds }: Load): number {
  const staggerChunks = chunksIn(Math.min(STAGGER_SECONDS, warmUpSeconds));
  return (Math.floor((index * staggerChunks) / streams) + (index % SEND_GROUPS) / SEND_GROUPS) * CHUNK_MS;
}

/** Whether a stream is degraded, or more blocks are late already than the whole run may have. */
export function isLost({ blocks, degraded, startsAt }: Observations, load: Load, now: number): boolean {
  const blocksPerSecond = (1000 * blocks.length) / Math.max(1, now - startsAt);
  const expectedBlocks = load.seconds * Math.max(blocksPerSecond, load.streams * BLOCKS_PER_STREAM_SECOND);
  const lateBlocks = blocks.filter(({ latencyMs }) => latencyMs > load.budgetMs).length;
  return degraded.size > 0 || lateBlocks > 0.05 * expectedBlocks;
}

function splitAtFiles(audio: Tape): Tape[] {
  const files: Chunk[][] = [];
  for (const [index, chunk] of audio.entries()) {
    if (index === 0 || audio[index - 1].endsFile) files.push([]);
    files[files.length - 1].push(chunk);
  }
  return files;
}

/** Plays the streams through the warm-up and the counted time, and waits for their last results. */
export async function applyLoad(server: Endpoint, tape: Tape, load: Load): Promise<LoadRecord> {
  const scripts = Array.from({ length: load.streams }, (_, index) => {
    const audio = excerpt(tape, load.warmUpSeconds + load.seconds, index, load.streams);
    return load.sessionPerFile ? splitAtFiles(audio) : [audio];
  });
  const origin = Math.ceil(performance.now());
  const startsAt = origin + 1000 * load.warmUpSeconds;
  const observations = new Observations(startsAt, startsAt + 1000 * load.seconds);
  const streams = scripts.map((_, index) => new LiveStream(index, server, observations, load.pauseMs));
  const cpuBefore = process.cpuUsage();
  let isPlaying = true;
  const played = Promise.all(
    streams.map((stream, index) => stream.play(scripts[index], origin + startOffsetMs(index, load))),
  ).finally(() => {
    isPlaying = false;
  });

  const usage: Usage[] = [];
  const deadline = observations.endsAt + 1000 * STAGGER_SECONDS + FINISH_TIMEOUT_MS;
  let stoppedEarly = false;
  try {
    for (let moment = origin; isPlaying && !stoppedEarly; moment += WATCH_MS) {
      await sleepUntil(moment);
      if (server instanceof ServerProcess && observations.counts(moment)) usage.push(await server.usage());
      if (moment > deadline) for (const stream of streams) stream.stop({ code: 'timed_out', message: '' });
      stoppedEarly = isPlaying && load.failsEarly && isLost(observations, load, performance.now());
    }
  } finally {
    for (const stream of streams) stream.stop();
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  const generatorCores = (user + system) / 1000 / (performance.now() - origin);
  await played;
  return { observations, usage, generatorCores, stoppedEarly };
}

import type { ClusterStatus } from '../../../cluster-runtime/runtime.js';
import type { ServeOptions } from '../../hosting/serve.js';
import { Connection, type Endpoint, upload } from './connection.js';
import { applyLoad, type Load, type LoadRecord } from './load.js';
import type { BlockTiming } from './observations.js';
import type { ReadCounts } from './readings.js';
import { coresBetween, ServerProcess, type Usage } from './server-process.js';
import { type Distribution, distributionOf } from './statistics.js';
import { excerpt, type Tape } from './tape.js';

/** For each second of warm-up, each worker of a fresh server is first given this much audio at full speed. */
const PRIMING_SECONDS_PER_SECOND = 3;
/** Audio that is left over makes the streams look cheaper by its share of the counted time. */
const MAX_BACKLOG_SHARE = 0.05;

export type OwnServer = ServeOptions & { readonly workers: number };
/** Somebody else's server, or how to start one. */
export type Target = Endpoint | OwnServer;

/** With the shard jobs of the counted time. */
export type ClusterWork = Omit<ClusterStatus, 'load'>;

export interface ServerCost {
  readonly cores: number;
  /** Null if the server did not keep up, as its CPU time was then not spent on all of the audio. */
  readonly streamsPerCore: number | null;
  readonly idleMb: number;
  readonly peakMb: number;
  readonly mbPerStream: number;
  readonly clusters: readonly ClusterWork[];
  readonly timeline: readonly { readonly atSeconds: number; readonly cores: number; readonly residentMb: number }[];
}

export type Delay =
  Exclude<keyof BlockTiming, 'atSeconds'> | 'provisionalMs' | 'stableMs' | 'utteranceMs' | 'finalMs' | 'sendLagMs';

/** Of each second's words, as the transcript stood half a second later. A share of no words is null. */
export interface WordsAsRead extends Readonly<ReadCounts> {
  readonly changedPercent: number | null;
  readonly missingPercent: number | null;
}

/** The figures of one load. */
export interface Run {
  readonly streams: number;
  readonly degradedStreams: number;
  /** How many streams for each cause. */
  readonly degradedBy: Readonly<Record<string, number>>;
  /** No stream was degraded, and the blocks' p95 latency was within the budget. */
  readonly holdsBudget: boolean;
  readonly stoppedEarly: boolean;
  readonly delays: Readonly<Record<Delay, Distribution | null>>;
  readonly wordsAsRead: WordsAsRead;
  /** Null for somebody else's server, and for a run that ended in its warm-up. */
  readonly server: ServerCost | null;
  readonly generatorCores: number;
  readonly blocks: readonly BlockTiming[];
}

function clusterWorkBetween(before: Usage, after: Usage): ClusterWork[] {
  return after.status.clusters.map(({ workers, shardBytes, jobs, jobsTakenOver }, index) => {
    const earlier = before.status.clusters[index];
    return { workers, shardBytes, jobs: jobs - earlier.jobs, jobsTakenOver: jobsTakenOver - earlier.jobsTakenOver };
  });
}

function costOf(idle: Usage, usage: readonly Usage[], streams: number, keptUp: boolean): ServerCost {
  const cores = coresBetween(usage[0], usage[usage.length - 1]);
  const peakMb = usage.reduce((peak, { residentMb }) => Math.max(peak, residentMb), 0);
  return {
    cores,
    streamsPerCore: keptUp ? streams / cores : null,
    idleMb: idle.residentMb,
    peakMb,
    mbPerStream: Math.max(0, peakMb - idle.residentMb) / streams,
    clusters: clusterWorkBetween(usage[0], usage[usage.length - 1]),
    timeline: usage.slice(1).map((sample, before) => ({
      atSeconds: sample.seconds - usage[0].seconds,
      cores: coresBetween(usage[before], sample),
      residentMb: sample.residentMb,
    })),
  };
}

function withShares(read: ReadCounts): WordsAsRead {
  const percent = (part: number, whole: number): number | null => (whole > 0 ? (100 * part) / whole : null);
  return {
    ...read,
    changedPercent: percent(read.changed, read.shown),
    missingPercent: percent(read.missing, read.final),
  };
}

export function summarise(record: LoadRecord, { streams, seconds, budgetMs }: Load, idle?: Usage): Run {
  const { observations, usage, generatorCores, stoppedEarly } = record;
  const { blocks, degraded } = observations;
  const ofBlocks = (field: keyof BlockTiming): Distribution | null =>
    distributionOf(blocks.map((block) => block[field]));
  const delays = {
    latencyMs: ofBlocks('latencyMs'),
    serverLatencyMs: ofBlocks('serverLatencyMs'),
    queueMs: ofBlocks('queueMs'),
    forwardMs: ofBlocks('forwardMs'),
    backwardMs: ofBlocks('backwardMs'),
    provisionalMs: distributionOf(observations.provisionalMs),
    stableMs: distributionOf(observations.stableMs),
    utteranceMs: distributionOf(observations.utteranceMs),
    finalMs: distributionOf(observations.finalMs),
    sendLagMs: distributionOf(observations.sendLagMs),
  };
  const causes = new Map<string, number>();
  for (const cause of degraded.values()) causes.set(cause, (causes.get(cause) ?? 0) + 1);
  const isWhole = degraded.size === 0 && !stoppedEarly;
  const holdsBudget = isWhole && delays.latencyMs !== null && delays.latencyMs.p95 <= budgetMs;
  const keptUp = isWhole && (delays.latencyMs?.p95 ?? 0) <= Math.max(budgetMs, MAX_BACKLOG_SHARE * 1000 * seconds);
  return {
    streams,
    degradedStreams: degraded.size,
    degradedBy: Object.fromEntries(causes),
    holdsBudget,
    stoppedEarly,
    delays,
    wordsAsRead: withShares(observations.read),
    server: idle && usage.length > 1 ? costOf(idle, usage, streams, keptUp) : null,
    generatorCores,
    blocks,
  };
}

/** Gets the workers' code compiled and their scratch memory resident, so that neither is charged to the streams. */
export async function prime(server: Endpoint, tape: Tape, workers: number, seconds: number): Promise<void> {
  await Promise.all(
    Array.from({ length: workers }, (_, index) => upload(server, excerpt(tape, seconds, index, workers))),
  );
}

/** The memory of finished sessions stays resident. Idle ones take it over, or the first streams would get theirs free. */
async function occupyFreedMemory(server: Endpoint, tape: Tape, sessions: number): Promise<Connection[]> {
  const holders = Array.from({ length: sessions }, () => new Connection(server));
  for (const holder of holders) {
    await holder.ready;
    holder.send(new Uint8Array(tape[0].bytes.length));
  }
  return holders;
}

/** A server of our own is fresh for each run, since a process keeps the memory that it once needed. */
export async function measure(target: Target, tape: Tape, load: Load): Promise<Run> {
  if ('url' in target) return summarise(await applyLoad(target, tape, load), load);
  const { workers } = target;
  return ServerProcess.use({ ...target, maxSessions: 2 * (load.streams + workers) }, async (server) => {
    await prime(server, tape, workers, PRIMING_SECONDS_PER_SECOND * load.warmUpSeconds);
    const holders = await occupyFreedMemory(server, tape, workers);
    try {
      const idle = await server.usage();
      return summarise(await applyLoad(server, tape, load), load, idle);
    } finally {
      for (const holder of holders) holder.close();
    }
  });
}

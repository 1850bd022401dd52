/** What a benchmark found, and its wording, which the Markdown and the HTML share. */
import { availableParallelism, cpus } from 'node:os';
import { DEFAULT_SETTINGS } from '../../../engine/controller/settings.js';
import { printable } from '../terminal.js';
import { STAGGER_SECONDS } from './load.js';
import { figure, markdownTable } from './markdown.js';
import type { Delay, Run } from './run.js';

export interface Report {
  readonly date: string;
  /** The one that made the load. */
  readonly machine: string;
  /** `host` for somebody else's server, and the others for our own. */
  readonly server: {
    readonly host?: string;
    readonly model?: string;
    readonly quality?: string;
    readonly workers?: number;
    readonly clusters?: number;
  };
  readonly files: readonly string[];
  readonly audioSeconds: number;
  readonly seconds: number;
  readonly warmUpSeconds: number;
  readonly sessionPerFile: boolean;
  readonly pauseMs?: number;
  readonly budgetMs: number;
  /** After a search, the run at the capacity; or the smallest, if none held. */
  readonly run: Run;
  readonly search?: { readonly capacity: number; readonly probes: readonly Omit<Run, 'blocks'>[] };
}

export type Table = readonly (readonly string[])[];

const NONE = '–';
/** A sender that is later than this shows in the latency. */
const NOTABLE_SEND_LAG_MS = 20;

const DELAY_LABELS: Partial<Record<Delay, string>> = {
  latencyMs: 'block, from when its audio was due',
  serverLatencyMs: 'block, inside the server',
  queueMs: 'its wait in the queue',
  forwardMs: 'its forward pass',
  backwardMs: 'its backward pass',
  provisionalMs: 'word, until first shown',
  stableMs: 'word, until stable',
  utteranceMs: 'final, from the end of speech',
  finalMs: 'final result after end',
};

export function describeMachine(): string {
  const runtime = process.versions.deno ? `Deno ${process.versions.deno}` : `Node ${process.versions.node}`;
  return `${cpus()[0]?.model.trim() ?? process.arch}, ${counted(availableParallelism(), 'core')}, ${runtime}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function figureOr(value: number | null | undefined, unit = ''): string {
  return value === null || value === undefined ? NONE : figure(value) + unit;
}

export function milliseconds(value: number | undefined): string {
  return value?.toFixed(value < 100 ? 1 : 0) ?? NONE;
}

export function verdictOf(run: Omit<Run, 'blocks'>): string {
  const causes = Object.entries(run.degradedBy).map(([cause, count]) => `${count} ${printable(cause)}`);
  if (causes.length > 0) return `${run.degradedStreams} degraded (${causes.join(', ')})`;
  if (!run.delays.latencyMs) return 'no blocks';
  return run.holdsBudget ? 'within the budget' : 'over the budget';
}

export function headlineOf({ search, run }: Report): string {
  if (search) return `Capacity: ${counted(search.capacity, 'live stream')}`;
  return `${counted(run.streams, 'live stream')}: ${verdictOf(run)}`;
}

export function conditionsOf(report: Report): string[] {
  const server = Object.entries(report.server).filter(([, value]) => value !== undefined);
  const sessions = report.sessionPerFile ? 'a session for each file' : 'one session a stream';
  return [
    `Server: ${server.map(([name, value]) => `${name} ${value}`).join(', ')}.`,
    `Load: ${report.seconds} s after ${report.warmUpSeconds} s of warm-up, ${sessions}, ` +
      `a pause of ${report.pauseMs ?? DEFAULT_SETTINGS.pauseMs} ms, ` +
      `from ${counted(report.files.length, 'file')} with ${figure(report.audioSeconds)} s of audio.`,
    `Budget: a p95 block latency of ${report.budgetMs} ms, and no stream degraded.`,
    `${report.server.host ? 'Sent from' : 'Machine'}: ${report.machine}.`,
  ];
}

export function delayTable({ delays }: Run): Table {
  const rows = Object.entries(DELAY_LABELS).map(([name, label]) => {
    const delay = delays[name as Delay];
    return [label, ...[delay?.p50, delay?.p95, delay?.p99, delay?.max].map(milliseconds), String(delay?.count ?? 0)];
  });
  return [['delay in ms', 'p50', 'p95', 'p99', 'max', 'count'], ...rows];
}

export function readingTable({ wordsAsRead: read }: Run): Table {
  return [
    ['each second, read 0.5 s later', 'share', 'of words'],
    ['shown, and changed afterwards', figureOr(read.changedPercent, '%'), String(read.shown)],
    ['final, and not shown yet', figureOr(read.missingPercent, '%'), String(read.final)],
  ];
}

/** A row for each load that was tried. */
export function loadTable({ run, search }: Report): Table {
  const rows = (search?.probes ?? [run]).map((probe) => [
    verdictOf(probe) + (probe.stoppedEarly ? ', stopped early' : ''),
    String(probe.streams),
    milliseconds(probe.delays.latencyMs?.p95),
    figureOr(probe.wordsAsRead.changedPercent, '%'),
    figureOr(probe.server?.cores),
    figureOr(probe.server?.streamsPerCore),
    figureOr(probe.server?.mbPerStream),
    figureOr(probe.server?.peakMb),
    probe.generatorCores.toFixed(2),
  ]);
  const costs = ['server cores', 'streams per core', 'MB per stream', 'peak MB', 'sender cores'];
  return [['outcome', 'streams', 'p95 ms', 'words changed', ...costs], ...rows];
}

/** A row for each cluster; undefined where the server's own figures are not known. */
export function clusterTable({ server }: Run): Table | undefined {
  const rows = server?.clusters.map(({ workers, shardBytes, jobs, jobsTakenOver }, index) =>
    [index, workers, figure(shardBytes / 1e6), jobs, jobsTakenOver].map(String),
  );
  return rows && [['cluster', 'workers', 'MB of trees', 'shard jobs run', 'of those, taken over'], ...rows];
}

/** What the figures cannot tell. */
export function caveatsOf({ server, run, warmUpSeconds }: Report): string[] {
  const { latencyMs, sendLagMs } = run.delays;
  const caveats = [
    server.host &&
      'CPU time, streams per core, clusters and memory cannot be known through --url. Leave it out to measure them on this machine.',
    run.server?.streamsPerCore === null && 'Streams per core are not given, as the server did not keep up.',
    run.server &&
      run.streams < 10 &&
      "With so few streams, the growth of the workers' caches weighs heavily on memory per stream.",
    run.streams > 1 &&
      warmUpSeconds < STAGGER_SECONDS &&
      `With under ${STAGGER_SECONDS} s of warm-up the streams start close together, so their blocks come in bursts.`,
    !latencyMs && run.degradedStreams === 0 && 'No block came in the counted time. Use speech, or more --seconds.',
    sendLagMs &&
      sendLagMs.p95 > NOTABLE_SEND_LAG_MS &&
      `This machine was busy: audio left ${milliseconds(sendLagMs.p95)} ms late (p95), which the delays include.`,
  ];
  return caveats.filter((caveat) => typeof caveat === 'string');
}

export function toMarkdown(report: Report): string {
  const list = (lines: string[]): string => lines.map((line) => `- ${printable(line)}`).join('\n');
  const tables = [delayTable(report.run), readingTable(report.run), loadTable(report), clusterTable(report.run)];
  const parts = [
    `## ${headlineOf(report)}`,
    ...tables.flatMap((table) => (table ? markdownTable(table) : [])),
    list([...conditionsOf(report), ...caveatsOf(report)]),
  ];
  return `${parts.join('\n\n')}\n`;
}

export function toJson(report: Report): string {
  const round = (_name: string, value: unknown): unknown =>
    typeof value === 'number' ? Math.round(value * 1000) / 1000 : value;
  return `${JSON.stringify(report, round, 2)}\n`;
}

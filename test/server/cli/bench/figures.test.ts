import { describe, expect, it } from 'vitest';
import { isLost, startOffsetMs } from '../../../../server/cli/bench/load.js';
import { markdownTable } from '../../../../server/cli/bench/markdown.js';
import { Observations, SessionObserver } from '../../../../server/cli/bench/observations.js';
import { toHtml } from '../../../../server/cli/bench/page.js';
import { ticksUpTo } from '../../../../server/cli/bench/plot.js';
import { toJson, toMarkdown } from '../../../../server/cli/bench/report.js';
import { summarise } from '../../../../server/cli/bench/run.js';
import { distributionOf } from '../../../../server/cli/bench/statistics.js';
import { cutIntoChunks, excerpt } from '../../../../server/cli/bench/tape.js';

const LOAD = { streams: 10, seconds: 20, warmUpSeconds: 5, sessionPerFile: false, budgetMs: 500, failsEarly: true };
const SERVER_TIMES = { latencyMs: 30, queueMs: 1, forwardMs: 4, backwardMs: 26 };

const block = (audioEnd: number) => ({ type: 'block' as const, index: 0, audioEnd, ...SERVER_TIMES });

function transcript(keep: number, stable: number, ...spans: [start: number, end: number][]) {
  const words = spans.map(([start, end]) => ({ word: 'a', start, end, confidence: 0.5 }));
  return { type: 'transcript' as const, seq: 0, keep, stable, words };
}

/** Counts from 5 s to 25 s, with a block of each latency. */
function observed(latencies: number[]) {
  const observations = new Observations(5000, 25_000);
  const observer = new SessionObserver(observations, 0, 0, 25_000);
  for (const latencyMs of latencies) observer.see(block(6), 6000 + latencyMs);
  return observations;
}

describe('percentiles', () => {
  it('go by rank, in numeric order', () => {
    const values = Array.from({ length: 200 }, (_, index) => 200 - index);
    expect(distributionOf(values)).toEqual({ count: 200, p50: 100, p95: 190, p99: 198, max: 200 });
    expect(distributionOf([10, 9, 100])).toEqual({ count: 3, p50: 10, p95: 100, p99: 100, max: 100 });
  });

  it('are absent without values', () => {
    expect(distributionOf([])).toBeNull();
  });
});

describe('a session', () => {
  it("times a block from when its chunk was due, whatever the server's clock says", () => {
    const observations = new Observations(5000, 25_000);
    const observer = new SessionObserver(observations, 0, 1000, 26_000);
    observer.see(block(3), 4100);
    observer.see(block(6.024), 9100);
    observer.see(block(8.3), 9350);
    observer.see(block(25), 26_100);
    observer.see({ type: 'done' }, 26_120);
    expect(observations.blocks).toMatchObject([
      { atSeconds: 2.1, latencyMs: 2000, serverLatencyMs: 30 },
      { atSeconds: 4.3, latencyMs: 50 },
    ]);
    expect(observations.finalMs).toEqual([120]);
  });

  it('times each word once when it is first shown, and once when it is stable', () => {
    const observations = new Observations(0, 10_000);
    const observer = new SessionObserver(observations, 0, 0, 10_000);
    observer.see(transcript(0, 0, [0, 1]), 1200);
    observer.see(transcript(0, 0, [0, 1.25], [1.25, 2]), 2300);
    observer.see(transcript(2, 1), 3000);
    observer.see(transcript(1, 3, [1.25, 1.5], [1.5, 2]), 4000);
    expect(observations.provisionalMs).toEqual([200, 300]);
    expect(observations.stableMs).toEqual([1750, 2500, 2000]);
  });
});

describe('a load', () => {
  it('spreads its starts over a block period, and its sends over a chunk', () => {
    const offsets = Array.from({ length: 30 }, (_, index) => startOffsetMs(index, { ...LOAD, streams: 30 }));
    expect(new Set(offsets.map((offset) => Math.floor(offset / 100))).size).toBe(30);
    expect(new Set(offsets.map((offset) => Math.round(offset) % 100)).size).toBe(10);
    expect(Math.max(...offsets)).toBeLessThan(3000);
  });

  it('loops the tape, from another place for each stream', () => {
    const tape = cutIntoChunks(new Float32Array(6000).fill(1));
    expect(excerpt(tape, 0.6, 1, 2).map((chunk) => tape.indexOf(chunk))).toEqual([2, 3, 0, 1, 2, 3]);
    expect(new Int16Array(tape[0].bytes.buffer).subarray(5999, 6001)).toEqual(Int16Array.of(32_767, 0));
  });

  it('is lost once a stream is degraded, or more blocks are late than the whole run may have', () => {
    expect(isLost(observed(Array(5).fill(600)), LOAD, 8000)).toBe(false);
    expect(isLost(observed(Array(6).fill(600)), LOAD, 8000)).toBe(true);
    expect(isLost(observed([...Array(6).fill(600), ...Array(50).fill(10)]), LOAD, 8000)).toBe(false);
    const observations = observed([]);
    observations.degrade(3, 'overloaded');
    expect(isLost(observations, LOAD, 1000)).toBe(true);
  });
});

describe('a summary', () => {
  const usage = [
    { seconds: 10, cpuSeconds: 3, residentMb: 230 },
    { seconds: 20, cpuSeconds: 7, residentMb: 250 },
    { seconds: 30, cpuSeconds: 13, residentMb: 240 },
  ].map((sample) => {
    const cluster = { workers: 1, shardBytes: 2.5e6, jobs: 100 * sample.seconds, jobsTakenOver: sample.seconds };
    return { ...sample, status: { clusters: [cluster, { ...cluster, jobsTakenOver: 0 }] } };
  });
  const summaryOf = (observations: Observations) =>
    summarise({ observations, usage, generatorCores: 0, stoppedEarly: false }, LOAD, { ...usage[0], residentMb: 200 });
  const reportOf = (observations: Observations) => ({
    ...LOAD,
    date: '',
    machine: '',
    server: {},
    files: [],
    audioSeconds: 1,
    run: summaryOf(observations),
  });

  it('shares the CPU time and the growth of memory among the streams', () => {
    expect(summaryOf(observed([...Array(19).fill(500), 900]))).toMatchObject({
      holdsBudget: true,
      server: { cores: 0.5, streamsPerCore: 20, peakMb: 250, mbPerStream: 5 },
    });
  });

  it('shows the jobs that each cluster ran and took over in the counted time, in all three reports', () => {
    const report = reportOf(observed([10]));
    expect(JSON.parse(toJson(report)).run.server.clusters).toMatchObject([
      { jobs: 2000, jobsTakenOver: 20 },
      { jobs: 2000, jobsTakenOver: 0 },
    ]);
    expect(toMarkdown(report)).toMatch(/taken over \|\n.*\n\| 0 +\| +1 \| +2.50 \| +2000 \| +20 \|/);
    expect(toHtml(report)).toContain('<td>2.50</td><td>2000</td><td>20</td>');
  });

  it('shows the shares of words that changed and that were missing, in all three reports', () => {
    const observations = observed([10]);
    Object.assign(observations.read, { shown: 80, changed: 10, final: 100, missing: 20 });
    const report = reportOf(observations);
    expect(JSON.parse(toJson(report)).run.wordsAsRead).toMatchObject({ changedPercent: 12.5, missingPercent: 20 });
    expect(toMarkdown(report)).toMatch(/changed afterwards +\| 12.5% \| +80 \|\n.*not shown yet +\| 20.0% \| +100 \|/);
    expect(toHtml(report)).toContain('<dt>words read that changed</dt><dd>12.5%</dd>');
    expect(summaryOf(observed([10])).wordsAsRead.changedPercent).toBeNull();
  });

  it('gives no streams per core for a server that fell behind', () => {
    const withTwoBlocksOf = (latencyMs: number) => summaryOf(observed([...Array(18).fill(10), latencyMs, latencyMs]));
    expect(withTwoBlocksOf(900)).toMatchObject({ holdsBudget: false, server: { streamsPerCore: 20 } });
    expect(withTwoBlocksOf(3000)).toMatchObject({ holdsBudget: false, server: { streamsPerCore: null } });
  });

  it('fails quick blocks if a stream was degraded, and counts that stream once', () => {
    const observations = observed([10]);
    observations.degrade(0, 'overloaded');
    observations.degrade(0, 'timed_out');
    const { holdsBudget, degradedBy } = summaryOf(observations);
    expect([holdsBudget, degradedBy]).toEqual([false, { overloaded: 1 }]);
  });
});

it('puts round numbers on an axis', () => {
  expect(ticksUpTo(512)).toEqual([0, 100, 200, 300, 400, 500, 600]);
  expect(ticksUpTo(0.7)).toEqual([0, 0.2, 0.4, 0.6, 0.8]);
  expect(ticksUpTo(0)).toEqual([0, 1]);
});

it('aligns a Markdown table', () => {
  const rows = [
    ['name', 'ms'],
    ['a', '1234'],
  ];
  expect(markdownTable(rows)).toBe('| name |   ms |\n| ---- | ---: |\n| a    | 1234 |');
});

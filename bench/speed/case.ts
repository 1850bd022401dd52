import { Bench, type Fn } from 'tinybench';
import { figure } from '../../server/cli/bench/markdown.js';

export interface Trial {
  readonly run: Fn;
  /** Not timed. */
  readonly beforeEach?: () => void;
  readonly close?: () => void;
  /** How much one run does, in the unit of the rate that is printed. */
  readonly work: readonly [amount: number, unitPerSecond: string];
}

/** Nothing is loaded for a case until it is chosen. */
export interface Case {
  readonly name: string;
  /** Gives a text instead if it cannot run here. */
  prepare(): Promise<Trial | string>;
}

/** A case runs until it has had both. */
export interface Effort {
  readonly timeMs: number;
  readonly runs: number;
}

export const CASE_HEAD = ['median', '± of the mean', 'runs', 'rate'];

export function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

/** The cells under `CASE_HEAD`. */
export async function timeTrial({ run, beforeEach, close, work }: Trial, { timeMs, runs }: Effort): Promise<string[]> {
  const bench = new Bench({ time: timeMs, iterations: runs, warmupTime: timeMs, warmupIterations: 1, throws: true });
  const [{ result }] = await bench.add('trial', run, { beforeEach }).run().finally(close);
  if (result.state !== 'completed') throw new Error(`A benchmark ended as ${result.state}.`);
  const { p50: medianMs, rme, samplesCount } = result.latency;
  const median = medianMs < 1 ? `${figure(1000 * medianMs)} µs` : `${figure(medianMs)} ms`;
  return [median, `${rme.toFixed(1)}%`, String(samplesCount), `${figure((1000 * work[0]) / medianMs)} ${work[1]}`];
}

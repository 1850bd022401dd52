import { distributionOf } from '../../server/cli/bench/statistics.js';
import type { Tape } from '../../server/cli/bench/tape.js';
import type { Variant } from '../variants.js';

export interface Plan {
  readonly tape: Tape;
  /** Of audio, in a trial at full speed. */
  readonly seconds: number;
  /** Of the clock, in a trial that has to wait. */
  readonly waitSeconds: number;
  /** Of the long stream. */
  readonly minutes: number;
  readonly rounds: number;
}

/** Gives one variant's figures by their headings. */
export type Measurement = (variant: Variant, plan: Plan) => Promise<Record<string, number>>;

export function median(values: readonly number[]): number {
  return distributionOf(values)?.p50 ?? Number.NaN;
}

import type { Quality, QualityRow } from '../../engine/decoders/qualities.js';
import { QUALITIES } from '../../engine/decoders/qualities.js';
import { CostMeter } from './cost-meter.js';

/** A first estimate, as a share of the cost of speech at `best`. */
const SILENCE_COST = 0.05;

/** What live audio costs on this machine: speech at each quality, and the silence between utterances. */
export class Costs {
  readonly speech = { best: new CostMeter(), balanced: new CostMeter(), fast: new CostMeter() };
  readonly silence = new CostMeter();

  constructor(private readonly rows: Record<Quality, Pick<QualityRow, 'relativeCost'>>) {}

  /** Estimates all costs from that of speech at one quality. */
  estimateFrom(quality: Quality, cost: number): void {
    const unit = cost / this.rows[quality].relativeCost;
    for (const other of QUALITIES) this.speech[other].estimate = unit * this.rows[other].relativeCost;
    this.silence.estimate = unit * SILENCE_COST;
  }
}

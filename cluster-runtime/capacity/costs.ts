import { QUALITIES, type Quality } from '../../engine/acoustic/acoustic-model.js';
import { CostMeter } from './cost-meter.js';

/** First estimates, until each has been measured. */
const RELATIVE_COSTS: Readonly<Record<Quality | 'silence', number>> = {
  best: 1,
  balanced: 0.85,
  fast: 0.5,
  silence: 0.05,
};

/** What live audio costs on this machine: speech at each quality, and the silence between utterances. */
export class Costs {
  readonly speech = { best: new CostMeter(), balanced: new CostMeter(), fast: new CostMeter() };
  readonly silence = new CostMeter();

  /** Estimates all costs from that of speech at one quality. */
  estimateFrom(quality: Quality, cost: number): void {
    const unit = cost / RELATIVE_COSTS[quality];
    for (const other of QUALITIES) this.speech[other].estimate = unit * RELATIVE_COSTS[other];
    this.silence.estimate = unit * RELATIVE_COSTS.silence;
  }
}

/** What a model and a quality stand for. No other code asks which it has. */

import type { BlockDecoder, DecoderTools } from '../decoding/block-decoder.js';
import type { Bundle } from '../model/bundle.js';
import type { Manifest } from '../model/manifest.js';
import type { Tuning } from '../search/tuning.js';
import { AttentionDecoder } from './attention/attention-decoder.js';
import { CTC_BEAMS, RESCORED_CTC_BEAMS, SPHINX_BEAMS, SPHINX_NARROW_BEAMS } from './beams.js';
import { LatticeDecoder } from './lattice/lattice-decoder.js';
import { TransducerDecoder } from './transducer/transducer-decoder.js';

/** Each spends less CPU time than the one before, and makes more errors. */
export const QUALITIES = ['best', 'balanced', 'fast'] as const;
export type Quality = (typeof QUALITIES)[number];

export interface QualityRow {
  /** Each decoder knows the manifest of the bundles that its rows name. */
  readonly Decoder: new (
    tools: DecoderTools,
    bundle: Bundle<never>,
  ) => BlockDecoder;
  /** A name that `openBundles` gives. */
  readonly bundle: string;
  /** The row whose decoder takes a restricted session's short commands, if not this one's. */
  readonly commands?: Quality;
  readonly beams: Tuning;
  /** A first estimate of a live stream's CPU time, beside that of the model's other rows. */
  readonly relativeCost: number;
}

export const QUALITY_TABLE: Record<Manifest['family'] | 'parakeet', Record<Quality, QualityRow>> = {
  parakeet: {
    best: { Decoder: TransducerDecoder, bundle: 'transducer', commands: 'balanced', beams: CTC_BEAMS, relativeCost: 1 },
    balanced: { Decoder: AttentionDecoder, bundle: 'neural/base', beams: RESCORED_CTC_BEAMS, relativeCost: 0.4 },
    fast: { Decoder: LatticeDecoder, bundle: 'neural', beams: CTC_BEAMS, relativeCost: 0.18 },
  },
  neural: {
    best: { Decoder: AttentionDecoder, bundle: 'neural/base', beams: RESCORED_CTC_BEAMS, relativeCost: 1 },
    balanced: { Decoder: AttentionDecoder, bundle: 'neural', beams: RESCORED_CTC_BEAMS, relativeCost: 0.85 },
    fast: { Decoder: LatticeDecoder, bundle: 'neural', beams: CTC_BEAMS, relativeCost: 0.45 },
  },
  sphinx: {
    best: { Decoder: LatticeDecoder, bundle: 'sphinx', beams: SPHINX_BEAMS, relativeCost: 1 },
    balanced: { Decoder: LatticeDecoder, bundle: 'sphinx', beams: SPHINX_BEAMS, relativeCost: 1 },
    fast: { Decoder: LatticeDecoder, bundle: 'sphinx', beams: SPHINX_NARROW_BEAMS, relativeCost: 0.7 },
  },
};

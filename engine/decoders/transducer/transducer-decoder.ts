import type { BlockDecoder, DecoderTools, SessionDecoder } from '../../decoding/block-decoder.js';
import { Gains } from '../../decoding/gains.js';
import type { DecodingOptions, DecodingSettings } from '../../decoding/options.js';
import { historyMs } from '../../decoding/window.js';
import type { Arena } from '../../memory/arena.js';
import type { Bundle } from '../../model/bundle.js';
import type { LanguagesManifest } from '../../model/sections/language-ngrams.js';
import type { TransducerManifest } from '../../model/transducer.js';
import { Joint } from '../../network/transducer/joint.js';
import { TransducerNetwork } from '../../network/transducer/transducer-network.js';
import { LanguageIdentifier } from '../../text/language-identifier.js';
import { Dictionary } from '../../text/pronunciation/dictionary.js';
import { BlockEncoder } from './block-encoder.js';
import { TokenPaths } from './token-paths.js';
import { Tokens } from './tokens.js';
import { TransducerSession, type TransducerTools } from './transducer-session.js';
import { TUNING } from './tuning.js';

/** How much further back than that a window may reach. */
const CARRIED_MS = 1500;

/** Parakeet: its encoder hears each block once, with a cached left context, and a beam search over its joint writes the words. */
export class TransducerDecoder implements BlockDecoder {
  readonly writesText = true;
  readonly needsForwardPass = false;
  readonly joinsBlocks = true;
  readonly tools: TransducerTools;

  constructor(tools: DecoderTools, bundle: Bundle<TransducerManifest>) {
    const { arena, sharing, native, overlay, trigram, bundles } = tools;
    const { model, byName } = bundles;
    const network = new TransducerNetwork(arena, bundle, sharing, native);
    this.tools = {
      ...tools,
      config: network.config,
      encoder: new BlockEncoder(network, overlay.addUser()),
      tokens: new Tokens(bundle),
      paths: new TokenPaths(network),
      joint: new Joint(network),
      english: { dictionary: new Dictionary(model), trigram, gains: model.manifest.adaptation && new Gains(model) },
      identifier: new LanguageIdentifier(byName.get('languages') as Bundle<LanguagesManifest>),
      phoneClasses: model.manifest.family === 'neural' ? model.manifest.neural.classes : [],
    };
  }

  /** After a cut, an utterance's first window starts in the look-ahead of the one before. */
  historyMs(settings: DecodingSettings): number {
    return historyMs(settings) + settings.fullOverlapMs + TUNING.extraLookAheadMs + CARRIED_MS;
  }

  open(arena: Arena, options: DecodingOptions): SessionDecoder {
    return new TransducerSession(this.tools, arena, options);
  }
}

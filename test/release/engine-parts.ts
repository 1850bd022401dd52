/** All that `BundleProbe` takes from inside the engine. */
export { Engine } from '../../dist/engine/controller/engine.js';
export { Recognizer } from '../../dist/engine/controller/recognizer.js';
export { resolveSettings } from '../../dist/engine/controller/settings.js';
export { Transcript } from '../../dist/engine/controller/transcript.js';
export { Gains } from '../../dist/engine/decoding/gains.js';
export {
  SUCCESSOR_COST_BITS,
  SUCCESSOR_COST_SCALE,
  Unigram,
} from '../../dist/engine/kernels/layouts/language-model.js';
export { Pronunciation, TreeNode } from '../../dist/engine/kernels/layouts/lexicon.js';
export {
  PhoneModel,
  PhoneModels,
  POSITION_FIRST,
  POSITION_LAST,
  Transitions,
} from '../../dist/engine/kernels/layouts/phone-models.js';
export { Arena } from '../../dist/engine/memory/arena.js';
export { Heap, RESERVED_BYTES } from '../../dist/engine/memory/heap.js';
export { openBundle } from '../../dist/engine/model/bundle.js';
export { loadPhoneModels } from '../../dist/engine/model/sections/phone-models.js';
export { Decoder } from '../../dist/engine/network/decoder.js';
export { OutputLayer } from '../../dist/engine/network/output-layer.js';
export { TUNINGS } from '../../dist/engine/search/tuning.js';
export { Dictionary } from '../../dist/engine/text/pronunciation/dictionary.js';
export { G2p } from '../../dist/engine/text/pronunciation/g2p.js';
export { Tokenizer } from '../../dist/engine/text/tokenizer.js';

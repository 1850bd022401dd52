import type { AcousticModel } from '../acoustic/acoustic-model.js';
import { NeuralModel } from '../acoustic/neural/neural-model.js';
import { SphinxModel } from '../acoustic/sphinx/sphinx-model.js';
import type { NativeKernels } from '../kernels/native.js';
import { loadSearchKernels, type SearchKernels } from '../kernels/search.js';
import { alone, type WorkSharing } from '../kernels/work-sharing.js';
import type { Arena, Region } from '../memory/arena.js';
import { Undo } from '../memory/undo.js';
import { openBundle } from '../model/bundle.js';
import { FrameClock } from '../model/frame-clock.js';
import type { Manifest } from '../model/manifest.js';
import { loadLanguageModel } from '../model/sections/ngrams.js';
import { loadPhoneModels } from '../model/sections/phone-models.js';
import { AttentionRescorer } from '../decoders/attention/attention-rescorer.js';
import type { Rescorer } from '../decoders/attention/rescorer.js';
import { BackwardPass } from '../search/backward/backward-pass.js';
import { LexicalTrees } from '../search/forward/lexical-trees.js';
import { allocateWorkspace } from '../search/records.js';
import { Trigram } from '../search/trigram.js';
import { Words } from '../search/words.js';
import { SpeakerEncoder } from '../speakers/encoder/speaker-encoder.js';
import { LatticeBuilder } from '../decoding/lattice-builder.js';
import { MAX_WINDOW_MS } from './settings.js';

/**
 * Assembles one thread's passes over the shared model, with their scratch memory. It does nothing itself:
 * `Recognizer` takes it apart, and gives each stage the parts that it needs.
 */
export class Engine {
  readonly manifest: Manifest;
  readonly clock: FrameClock;
  readonly kernels: SearchKernels;
  readonly words: Words;
  readonly acoustic: AcousticModel;
  readonly trees: LexicalTrees;
  readonly lattices: LatticeBuilder;
  /** Only the neural family has one. */
  readonly rescorer?: Rescorer;
  /** Only with a `speakerModel`. */
  readonly speakerEncoder?: SpeakerEncoder;
  readonly undo = new Undo();

  /** `arena` must hold zeros, and the models verified bundles. With `native`, their weights must have been packed. */
  constructor(
    arena: Arena,
    model: Region,
    readonly sharing: WorkSharing = alone(),
    native?: NativeKernels,
    speakerModel?: Region,
  ) {
    const bundle = openBundle<Manifest>(arena.heap.bytes(model.address, model.bytes));
    const { manifest } = bundle;
    const clock = new FrameClock(manifest.framePeriodMs);
    const words = new Words(arena, bundle);
    const language = loadLanguageModel(arena, bundle);
    const kernels = loadSearchKernels(arena.heap);
    kernels.bindWorkspace(allocateWorkspace(arena, words.lexicon.address, language.address));
    this.manifest = manifest;
    this.clock = clock;
    this.words = words;
    this.kernels = kernels;

    if (manifest.family === 'sphinx') {
      this.acoustic = new SphinxModel(arena, { ...bundle, manifest }, native);
    } else {
      const neural = new NeuralModel(arena, { ...bundle, manifest }, sharing, native);
      const trigram = new Trigram(arena.heap, kernels, language);
      this.acoustic = neural;
      this.rescorer = new AttentionRescorer(bundle, neural, trigram);
    }
    this.trees = new LexicalTrees(arena, kernels, words.lexicon, loadPhoneModels(arena, bundle, 'forward'), sharing);
    const backwardModels = loadPhoneModels(arena, bundle, 'backward');
    const backward = new BackwardPass(arena, kernels, words, backwardModels, clock, MAX_WINDOW_MS, sharing);
    this.lattices = new LatticeBuilder(backward, words, language.sentenceStart);
    if (!speakerModel) return;
    const speakers = openBundle(arena.heap.bytes(speakerModel.address, speakerModel.bytes));
    this.speakerEncoder = new SpeakerEncoder(arena, speakers, manifest.sampleRate, sharing, native);
  }
}

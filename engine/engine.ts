import type { AcousticModel } from './acoustic/acoustic-model.js';
import { NeuralModel } from './acoustic/neural/neural-model.js';
import { loadPhoneModels } from './acoustic/phone-models.js';
import { SphinxModel } from './acoustic/sphinx/sphinx-model.js';
import { BackwardPass } from './backward/backward-pass.js';
import { alone, type Crew } from './crew.js';
import { LexicalTrees } from './forward/lexical-trees.js';
import { type LanguageModel, loadSearchKernels, type SearchKernels } from './kernels/search.js';
import { allocateWorkspace } from './kernels/search-records.js';
import { loadLanguageModel } from './language/compile.js';
import { Words } from './lexicon/words.js';
import type { Arena, Region } from './memory/arena.js';
import type { Address } from './memory/heap.js';
import type { View } from './memory/layout.js';
import { openBundle } from './model/bundle.js';
import type { Manifest } from './model/manifest.js';
import { Refiner } from './refine/refiner.js';

/** One thread's means to work on any session: the kernels, bound to the shared model, and their scratch memory. */
export class Engine {
  readonly manifest: Manifest;
  readonly acoustic: AcousticModel;
  readonly words: Words;
  readonly language: View<typeof LanguageModel>;
  readonly kernels: SearchKernels;
  readonly forwardModels: Address;
  readonly trees: LexicalTrees;
  readonly backward: BackwardPass;
  /** Only the neural family has one. */
  readonly refiner?: Refiner;

  /** `arena` must hold zeros, and `model` a verified bundle. */
  constructor(arena: Arena, model: Region, crew: Crew = alone()) {
    const bundle = openBundle<Manifest>(arena.heap.bytes(model.address, model.bytes));
    this.manifest = bundle.manifest;
    const { manifest } = bundle;
    if (manifest.family === 'sphinx') {
      this.acoustic = new SphinxModel(arena, { ...bundle, manifest });
    } else {
      const network = new NeuralModel(arena, { ...bundle, manifest }, crew);
      this.acoustic = network;
      this.refiner = new Refiner(arena, { ...bundle, manifest }, network);
    }
    this.words = new Words(arena, bundle);
    this.language = loadLanguageModel(arena, bundle);
    this.kernels = loadSearchKernels(arena.heap);
    this.kernels.bindWorkspace(allocateWorkspace(arena, this.words.lexicon.address, this.language.address));
    this.forwardModels = loadPhoneModels(arena, bundle, 'forward');
    this.trees = new LexicalTrees(arena, this, crew);
    this.backward = new BackwardPass(arena, this, loadPhoneModels(arena, bundle, 'backward'));
  }

  framesIn(milliseconds: number): number {
    return Math.round(milliseconds / this.manifest.framePeriodMs);
  }

  /** Rounded to the millisecond. */
  secondsAt(frame: number): number {
    return Math.round(frame * this.manifest.framePeriodMs) / 1000;
  }
}

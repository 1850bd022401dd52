import type { AcousticModel } from '../acoustic/acoustic-model.js';
import { NeuralModel } from '../acoustic/neural/neural-model.js';
import { SphinxModel } from '../acoustic/sphinx/sphinx-model.js';
import type { Quality } from '../decoders/qualities.js';
import { QUALITIES, QUALITY_TABLE, type QualityRow } from '../decoders/qualities.js';
import type { BlockDecoder, DecoderTools } from '../decoding/block-decoder.js';
import { LatticeBuilder } from '../decoding/lattice-builder.js';
import { WithShortCommands } from '../decoding/short-commands.js';
import type { NativeKernels } from '../kernels/native.js';
import { loadSearchKernels, type SearchKernels } from '../kernels/search.js';
import { alone, type WorkSharing } from '../kernels/work-sharing.js';
import type { Arena, Region } from '../memory/arena.js';
import { Overlay } from '../memory/overlay.js';
import { Undo } from '../memory/undo.js';
import type { Bundle } from '../model/bundle.js';
import { openBundles } from '../model/bundles.js';
import { FrameClock } from '../model/frame-clock.js';
import type { Manifest } from '../model/manifest.js';
import { loadLanguageModel } from '../model/sections/ngrams.js';
import { loadPhoneModels } from '../model/sections/phone-models.js';
import { BackwardPass } from '../search/backward/backward-pass.js';
import { LexicalTrees } from '../search/forward/lexical-trees.js';
import { allocateWorkspace } from '../search/records.js';
import { Trigram } from '../search/trigram.js';
import { Words } from '../search/words.js';
import { SpeakerEncoder } from '../speakers/encoder/speaker-encoder.js';
import { SentenceCase } from '../text/casing/sentence-case.js';
import { PauseJudge } from '../text/pauses/pause-judge.js';
import { MAX_WINDOW_MS } from './settings.js';

/** A row of the table of qualities, with this thread's decoder for it. */
export type ServedQuality = QualityRow & { readonly decoder: BlockDecoder };

/**
 * Assembles one thread's passes over the shared bundles, with their scratch memory. It does nothing itself:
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
  readonly qualities: Readonly<Record<Quality, ServedQuality>>;
  /** Only if its bundle is among the others. */
  readonly speakerEncoder?: SpeakerEncoder;
  readonly undo = new Undo();
  /** They take some memory outside the arena, which a thread spends only if it asks. */
  readonly sentenceCase: () => SentenceCase;
  readonly pauseJudge: () => PauseJudge;

  /** `arena` must hold zeros, and `regions` verified bundles, the model's first. With `native`, their weights must have been packed. */
  constructor(
    arena: Arena,
    regions: readonly Region[],
    readonly sharing: WorkSharing = alone(),
    native?: NativeKernels,
  ) {
    const bundles = openBundles(arena.heap, regions);
    const { model: bundle } = bundles;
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

    this.acoustic =
      manifest.family === 'sphinx'
        ? new SphinxModel(arena, { ...bundle, manifest }, native)
        : new NeuralModel(arena, { ...bundle, manifest }, clock.framesIn(MAX_WINDOW_MS), sharing, native);
    this.trees = new LexicalTrees(arena, kernels, words.lexicon, loadPhoneModels(arena, bundle, 'forward'), sharing);
    const backwardModels = loadPhoneModels(arena, bundle, 'backward');
    const backward = new BackwardPass(arena, kernels, words, backwardModels, clock, MAX_WINDOW_MS, sharing);
    this.lattices = new LatticeBuilder(backward, words, clock, language.sentenceStart);
    const trigram = new Trigram(arena.heap, kernels, language);
    const tools = {
      arena,
      overlay: new Overlay(arena),
      sharing,
      native,
      clock,
      bundles,
      lattices: this.lattices,
      trigram,
    };
    this.qualities = serveQualities(tools);
    this.sentenceCase = once(() => new SentenceCase(arena.heap, bundle));
    this.pauseJudge = once(() => new PauseJudge(bundle, this.sentenceCase()));
    const speakers = bundles.byName.get('speakers');
    this.speakerEncoder = speakers && new SpeakerEncoder(arena, speakers, manifest.sampleRate, sharing, native);
  }
}

/** Rows with the same decoder and weights share one. */
function serveQualities(tools: DecoderTools): Record<Quality, ServedQuality> {
  const { model, byName } = tools.bundles;
  const served = new Map<Quality, ServedQuality>();
  const rows = QUALITY_TABLE[byName.has('transducer') ? 'parakeet' : model.manifest.family];
  for (const quality of QUALITIES) {
    const row = rows[quality];
    const bundle = byName.get(row.bundle) as Bundle<never>;
    const twin = [...served.values()].find(
      (other) => other.Decoder === row.Decoder && byName.get(other.bundle) === bundle,
    );
    served.set(quality, { ...row, decoder: twin?.decoder ?? new row.Decoder(tools, bundle) });
  }
  for (const [quality, row] of served) {
    const other = row.commands && served.get(row.commands);
    if (other) served.set(quality, { ...row, decoder: new WithShortCommands(row.decoder, other.decoder, tools.clock) });
  }
  return Object.fromEntries(served) as Record<Quality, ServedQuality>;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

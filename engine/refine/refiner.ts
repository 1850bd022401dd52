import type { NeuralManifest } from '../acoustic/neural/config.js';
import type { NeuralModel } from '../acoustic/neural/neural-model.js';
import type { EncodedWindow } from '../acoustic/neural/window-encoder.js';
import { Gains } from '../adaptation/gains.js';
import type { Arena } from '../memory/arena.js';
import type { Heap } from '../memory/heap.js';
import type { Bundle } from '../model/bundle.js';
import { Dictionary } from '../pronunciation/dictionary.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';
import { Aligner } from './aligner.js';
import { BeamSearch, type SearchTools } from './beam-search.js';
import { confidences } from './confidence.js';
import { Decoder } from './decoder.js';
import { isWhollyListed, ListedWords } from './listed-words.js';
import { OutputLayer } from './output-layer.js';
import { forcedTokens, punctuate } from './prefix.js';
import { Proposals } from './proposals.js';
import { alignWords } from './readings.js';
import type { ScoredText } from './recombination.js';
import { preferPhrases } from './restriction.js';
import { scoreSounds } from './sounds.js';
import { refineInSpans } from './spans.js';
import { SpokenPaths, type WordKnowledge } from './spoken-paths.js';
import { Tokenizer } from './tokenizer.js';
import { Trigram } from './trigram.js';
import { REFINEMENT_TUNING, type RefinementTuning } from './tuning.js';

/** Where the audio stops in mid-speech, its last frames may hold a part of a word, and need no explanation. */
const CUT_OFF_FRAMES = 8;
/** The prefix was timed in another window, so its last phone may here peak a little after its end. */
const SEAM_FRAMES = 1;
/** Fast speech has a token every five frames or so, and each hypothesis needs its own. */
const SLOTS_PER_FRAME = 2;
const SPARE_SLOTS = 64;

export interface RefinedWord {
  /** As spoken: lower case, numbers spelled out. */
  readonly word: string;
  /** Where it differs. Of several words that are written as one, the first has it all and the others have ''. */
  readonly written?: string;
  readonly startFrame: number;
  readonly endFrame: number;
  readonly confidence: number;
}

export interface RefinementRequest {
  /** The settled words at the window's start. It must not end between words that are written as one. */
  readonly prefix: readonly RefinedWord[];
  /** If not, the audio stops in mid-speech, and the last word may be cut off. */
  readonly isFinal: boolean;
  /** The word graph's best readings of what follows the prefix, best first. */
  readonly proposals: readonly (readonly string[])[];
  readonly listed?: {
    readonly vocabulary: Vocabulary;
    /** The utterance's words before the prefix. */
    readonly earlier: readonly string[];
    /** The listed words that the word graph has after the prefix. */
    readonly spotted: readonly string[];
  };
}

export interface RefinedReading {
  readonly words: RefinedWord[];
  /** Comparable only with the other readings of the window. */
  readonly logProb: number;
}

/** Writes a window down with the attention decoder, and checks each word against the CTC scores, on one worker. */
export class Refiner {
  private readonly heap: Heap;
  private readonly tools: SearchTools;
  private readonly knowledge: WordKnowledge;

  constructor(
    arena: Arena,
    bundle: Bundle<Pick<NeuralManifest, 'language' | 'adaptation'>>,
    private readonly model: NeuralModel,
    tuning: RefinementTuning = REFINEMENT_TUNING,
  ) {
    const decoder = new Decoder(model.network);
    const outputLayer = new OutputLayer(model.network, decoder, tuning);
    this.heap = arena.heap;
    this.tools = { decoder, outputLayer, tokenizer: Tokenizer.load(arena.heap, bundle), tuning };
    const gains = bundle.manifest.adaptation && new Gains(bundle);
    this.knowledge = { dictionary: new Dictionary(bundle), trigram: new Trigram(arena, bundle), gains, tuning };
  }

  /**
   * Works on the window that the model encoded last. Frames are the session's.
   * Returns at least one reading; they differ in their spoken words, start with the prefix, and come best first.
   */
  refine(request: RefinementRequest): RefinedReading[] {
    return refineInSpans(this.model.window, request, (span, spanRequest) => this.refineSpan(span, spanRequest));
  }

  private refineSpan(span: EncodedWindow, request: RefinementRequest): RefinedReading[] {
    const { prefix, isFinal, proposals, listed } = request;
    const { tools } = this;
    const { startFrame, frameCount } = span;
    const aligner = new Aligner(scoreSounds(this.heap, span, this.model.network.config.classes));
    const prefixEnd = Math.max(0, (prefix.at(-1)?.endFrame ?? 0) - startFrame);
    const origin = aligner.origin(prefixEnd, prefix.length > 0 ? prefixEnd + SEAM_FRAMES : 0);
    const prefixWords = prefix.map(({ word }) => word);
    const listedWords =
      listed && new ListedWords(listed.vocabulary, [...listed.earlier, ...prefixWords], listed.spotted);
    const paths = new SpokenPaths(this.knowledge, aligner, prefixWords, origin, new Set(proposals.flat()), listedWords);
    const explainedFrames = isFinal ? frameCount : Math.max(0, frameCount - CUT_OFF_FRAMES);

    const forced = forcedTokens(tools.tokenizer, prefix);
    const proposed = new Proposals(tools.tokenizer, paths.root.word, proposals);
    const goal = { explainedFrames, isFinal, isWholeUtterance: isFinal && prefix.length === 0 };
    const search = (isStrict: boolean): ScoredText[] => {
      tools.decoder.listen(span, forced.length + SLOTS_PER_FRAME * frameCount + SPARE_SLOTS);
      return new BeamSearch(tools, paths, proposed, { ...goal, isStrict }).run(forced);
    };
    const texts = isWhollyListed(paths.root.standing, true)
      ? preferPhrases(search, paths, goal, tools.tuning)
      : search(false);
    const readings = texts.map((text) => ({
      ...text,
      words: alignWords(text.written, aligner, explainedFrames, prefixEnd),
    }));

    return readings.map((reading) => {
      const confidence = confidences(reading, readings, proposals);
      const words = reading.words.map(({ word, written, ...frames }, index) => ({
        word,
        ...(written === word ? {} : { written }),
        startFrame: startFrame + frames.startFrame,
        endFrame: startFrame + frames.endFrame,
        confidence: confidence[index],
      }));
      return { words: [...punctuate(prefix, reading.written), ...words], logProb: reading.score };
    });
  }
}

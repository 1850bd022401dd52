import type { EncodedWindow } from '../acoustic/neural/encoded-window.js';
import type { NeuralModel } from '../acoustic/neural/neural-model.js';
import type { Bundle } from '../model/bundle.js';
import type { SearchManifest } from '../model/manifest.js';
import { Decoder } from '../network/decoder.js';
import type { Network } from '../network/network.js';
import type { Trigram } from '../search/trigram.js';
import type { Writable } from '../text/itn/forms.js';
import { Dictionary } from '../text/pronunciation/dictionary.js';
import { Tokenizer } from '../text/tokenizer.js';
import { Gains } from './gains.js';
import { wordsOf } from './graph-words.js';
import { goOnFrom } from './prefix.js';
import { Rehearing, type Stretch } from './rehearing.js';
import type { RescoredHypothesis, RescoredWord, Rescorer, RescoringRequest } from './rescorer.js';
import { sentenceEndLogOdds } from './sentence-end.js';
import { CUT_OFF_FRAMES, type EvidenceListener, SpanRescorer } from './span-rescorer.js';
import { rescoreInSpans } from './spans.js';
import { Spellings } from './spellings.js';
import type { WordKnowledge } from './spoken-paths.js';
import { type DecoderWork, TokenTree } from './token-tree.js';
import { forSmallerNetwork, RESCORING_TUNING, type RescoringTuning } from './tuning.js';

/** Writes each window down with the attention decoder of the network that heard it, on one worker. */
export class AttentionRescorer implements Rescorer {
  /** For fitting the confidences: gets the new words of each best hypothesis, and the evidence for each. */
  onEvidence?: EvidenceListener;
  readonly work: DecoderWork = { steps: 0, rows: 0 };
  private readonly spanRescorers = new Map<Network, SpanRescorer>();
  private readonly spellings: Spellings;
  private readonly knowledge: WordKnowledge;

  constructor(
    bundle: Bundle<Pick<SearchManifest, 'adaptation'>>,
    private readonly model: Pick<NeuralModel, 'windows' | 'window'>,
    trigram: Trigram,
    tuning: RescoringTuning = RESCORING_TUNING,
  ) {
    const gains = bundle.manifest.adaptation && new Gains(bundle);
    this.knowledge = { dictionary: new Dictionary(bundle), trigram, gains, tuning };
    const spellings = new Spellings(Tokenizer.load(model.window.network.arena.heap, bundle));
    this.spellings = spellings;
    const report: EvidenceListener = (words, evidence) => this.onEvidence?.(words, evidence);
    for (const { network } of new Set(Object.values(model.windows))) {
      const tree = new TokenTree(network, new Decoder(network), tuning, this.work);
      const own = network === model.windows.best.network ? tuning : forSmallerNetwork(tuning);
      this.spanRescorers.set(network, new SpanRescorer({ tree, spellings, tuning: own }, this.knowledge, report));
    }
  }

  get heard(): EncodedWindow {
    return this.model.window;
  }

  rescore(request: RescoringRequest): RescoredHypothesis[] {
    const [best, ...rivals] = rescoreInSpans(this.heard, request, (span, onward) => this.rescoreSpan(span, onward));
    const mended = { ...best, words: this.mend(best.words, request) };
    const spoken = ({ words }: RescoredHypothesis): string => words.map(({ word }) => word).join(' ');
    const hypotheses = [mended, ...rivals.filter((rival) => spoken(rival) !== spoken(mended))];
    if (!request.isPrefixFinal) return hypotheses;
    return hypotheses.map(({ words, logProb }) => ({
      words: goOnFrom(request.prefix, words, this.spellings),
      logProb,
    }));
  }

  sentenceEndLogOdds(words: readonly Writable[]): number {
    return sentenceEndLogOdds(words, this.knowledge);
  }

  private mend(words: RescoredWord[], request: RescoringRequest): RescoredWord[] {
    const { prefix, isFinal, graph, vocabulary } = request;
    if (vocabulary?.isRestricted) return words;
    // The decoder finds a word in a sneeze, too. All other evidence is then against it.
    const isLoneWord = request.isPrefixFinal && isFinal && words.length === prefix.length + 1;
    if (isLoneWord && words[prefix.length].confidence < this.knowledge.tuning.leastLoneConfidence) return [...prefix];
    const { startFrame, frameCount } = this.heard;
    const open = {
      startFrame: prefix.at(-1)?.endFrame ?? startFrame,
      endFrame: startFrame + frameCount - (isFinal ? 0 : CUT_OFF_FRAMES),
    };
    const rehearing = new Rehearing(this.heard, graph ? wordsOf(graph).bestPath : [], (piece) =>
      this.hearAlone(piece, request),
    );
    return rehearing.mend(words, prefix.length, open).map(({ isRestored: _, ...word }) => word);
  }

  private hearAlone({ startFrame, endFrame }: Stretch, { graph, vocabulary }: RescoringRequest): RescoredWord[] {
    const request = { prefix: [], isFinal: true, graph: graph && { ...graph, openWords: [] }, vocabulary };
    const [{ words }] = this.rescoreSpan(this.model.window.encodePiece(startFrame, endFrame), request);
    const total = words.reduce((sum, { confidence }) => sum + confidence, 0);
    return total >= this.knowledge.tuning.leastReheardConfidence * words.length ? words : [];
  }

  private rescoreSpan(span: EncodedWindow, request: RescoringRequest): RescoredHypothesis[] {
    const rescorer = this.spanRescorers.get(span.network);
    if (!rescorer) throw new Error('This window is not of the model that the rescorer was made for.');
    return rescorer.rescore(span, request);
  }
}

import { Gains } from '../../decoding/gains.js';
import type { DecodedHypothesis, DecodedWord } from '../../decoding/n-best-graph.js';
import { sentenceEndLogOdds } from '../../decoding/sentence-end.js';
import type { Bundle } from '../../model/bundle.js';
import type { SearchManifest } from '../../model/manifest.js';
import { Decoder } from '../../network/decoder.js';
import type { Trigram } from '../../search/trigram.js';
import type { Writable } from '../../text/itn/forms.js';
import type { Language } from '../../text/language.js';
import { Dictionary } from '../../text/pronunciation/dictionary.js';
import { Tokenizer } from '../../text/tokenizer.js';
import type { WordKnowledge } from './alignment/spoken-paths.js';
import { goOnFrom } from './beam/prefix.js';
import { Spellings } from './beam/spellings.js';
import { type DecoderWork, TokenTree } from './beam/token-tree.js';
import { type HearAlone, withRunsReheard } from './mending/rehearing.js';
import type { RescoringRequest } from './request.js';
import { SpanRescorer } from './span-rescorer.js';
import { rescoreInSpans } from './spans.js';
import { RESCORING_TUNING, type RescoringTuning } from './tuning.js';
import type { WindowEncoder } from './window-encoder.js';

/** Writes the window that an encoder has heard down with its network's attention decoder, on one worker. */
export class AttentionRescorer {
  readonly work: DecoderWork = { steps: 0, rows: 0 };
  private readonly spans: SpanRescorer;
  private readonly spellings: Spellings;
  private readonly knowledge: Omit<WordKnowledge, 'language'>;

  constructor(
    bundle: Bundle<Pick<SearchManifest, 'adaptation'>>,
    private readonly heard: WindowEncoder,
    trigram: Trigram,
    tuning: RescoringTuning = RESCORING_TUNING,
  ) {
    const gains = bundle.manifest.adaptation && new Gains(bundle);
    this.knowledge = { dictionary: new Dictionary(bundle), trigram, gains, tuning };
    const spellings = new Spellings(Tokenizer.load(heard.network.arena.heap, bundle));
    this.spellings = spellings;
    const tree = new TokenTree(heard.network, new Decoder(heard.network), tuning, this.work);
    this.spans = new SpanRescorer({ tree, spellings, tuning }, this.knowledge);
  }

  /** Returns at least one hypothesis. They differ in their spoken words, start with the prefix, and come best first. */
  rescore(request: RescoringRequest): DecodedHypothesis[] {
    const [best, ...rivals] = rescoreInSpans(this.heard, request, (span, onward) => this.spans.rescore(span, onward));
    const mended = { ...best, words: this.mend(best.words, request) };
    const spoken = ({ words }: DecodedHypothesis): string => words.map(({ word }) => word).join(' ');
    const hypotheses = [mended, ...rivals.filter((rival) => spoken(rival) !== spoken(mended))];
    if (!request.isPrefixFinal) return hypotheses;
    return hypotheses.map(({ words, logProb }) => ({
      words: goOnFrom(request.prefix, words, this.spellings),
      logProb,
    }));
  }

  sentenceEndLogOdds(words: readonly Writable[], language: Language): number {
    return sentenceEndLogOdds(words, { ...this.knowledge, language }, this.knowledge.tuning.leastSentenceEndLogProb);
  }

  private mend(words: DecodedWord[], request: RescoringRequest): DecodedWord[] {
    const { prefix, isFinal, vocabulary } = request;
    const { tuning } = this.knowledge;
    if (vocabulary?.isRestricted) return words;
    // The decoder finds a word in a sneeze, too. All other evidence is then against it.
    const isLoneWord = request.isPrefixFinal && isFinal && words.length === prefix.length + 1;
    if (isLoneWord) {
      const { word, confidence } = words[prefix.length];
      const least = vocabulary?.has(word) ? tuning.leastBoostedLoneConfidence : tuning.leastLoneConfidence;
      if (confidence < least) return [...prefix];
    }
    const hear: HearAlone = (startFrame, endFrame) => this.hearAlone(startFrame, endFrame, request);
    return [...words.slice(0, prefix.length), ...withRunsReheard(words.slice(prefix.length), hear, tuning)];
  }

  private hearAlone(startFrame: number, endFrame: number, request: RescoringRequest): DecodedWord[] {
    const piece = this.heard.encodePiece(startFrame, endFrame);
    if (!piece) return [];
    const { graph, vocabulary, language } = request;
    const alone = { prefix: [], isFinal: true, graph: graph && { ...graph, openWords: [] }, vocabulary, language };
    return this.spans.rescore(piece, alone)[0].words;
  }
}

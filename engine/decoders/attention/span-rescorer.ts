import { confidenceFrom, evidenceFor } from '../../decoding/confidence.js';
import { CtcAligner } from '../../decoding/ctc-aligner.js';
import { GraphWords } from '../../decoding/graph-words.js';
import { Hotwords, isAllHotwords } from '../../decoding/hotwords.js';
import type { DecodedHypothesis } from '../../decoding/n-best-graph.js';
import { scoreSounds } from '../../decoding/sounds.js';
import { CLASS_COUNT } from '../../model/neural.js';
import { SpokenPaths, type WordKnowledge, type Written } from './alignment/spoken-paths.js';
import { alignWords } from './alignment/word-times.js';
import { BeamSearch, type SearchTools } from './beam/beam-search.js';
import { Draft } from './beam/draft.js';
import { Punctuation, withSingleMark } from './beam/mark-urge.js';
import { forcedTokens, punctuate } from './beam/prefix.js';
import { Proposals } from './beam/proposals.js';
import type { ScoredText } from './beam/recombination.js';
import type { EncodedWindow } from './encoded-window.js';
import { CUT_OFF_FRAMES, SLACK_FRAMES } from './frames.js';
import { Repeats } from './mending/repeats.js';
import { NearMisses } from './phrases/near-misses.js';
import { judgePhrases, preferPhrases } from './phrases/restriction.js';
import { ShortPhrases } from './phrases/short-phrases.js';
import type { RescoringRequest } from './request.js';
import { CONFIDENCE_WEIGHTS } from './tuning.js';

/** The prefix was timed in another window, so its last phone may here peak a little after its end. */
const SEAM_FRAMES = 1;
/** Fast speech has a token every five frames or so, and each hypothesis and draft needs its own. */
const SLOTS_PER_FRAME = 3;
const SPARE_SLOTS = 64;

/** Writes a span down with one network's decoder, and checks each word against the CTC scores. */
export class SpanRescorer {
  constructor(
    private readonly tools: SearchTools,
    private readonly knowledge: Omit<WordKnowledge, 'language'>,
  ) {}

  rescore(span: EncodedWindow, request: RescoringRequest): DecodedHypothesis[] {
    const { prefix, earlier = [], isFinal, graph, vocabulary } = request;
    const { network, startFrame, frameCount } = span;
    const { tools } = this;
    const knowledge = { ...this.knowledge, language: request.language };
    const scores = network.arena.heap.floats(span.scores.address, frameCount * CLASS_COUNT);
    const aligner = new CtcAligner(scoreSounds(scores, network.config.classes));
    const prefixEnd = Math.max(0, (prefix.at(-1)?.endFrame ?? startFrame) - startFrame);
    const start = aligner.start(prefixEnd, prefix.length > 0 ? prefixEnd + SEAM_FRAMES : 0);
    const prefixWords = prefix.map(({ word }) => word);
    const tracked = vocabulary && new Hotwords(vocabulary, [...earlier.map(({ word }) => word), ...prefixWords]);
    const graphWords = new GraphWords(graph, startFrame, prefixEnd, SLACK_FRAMES);
    const paths = new SpokenPaths(knowledge, aligner, prefixWords, start, graphWords, tracked);
    const explainedFrames = isFinal ? frameCount : Math.max(0, frameCount - CUT_OFF_FRAMES);

    const forced = forcedTokens(tools.spellings.tokenizer, prefix);
    const guides = {
      proposals: new Proposals(graphWords, tools.spellings, tools.tuning.leastProposedPosterior),
      draft: new Draft(graphWords, tools.spellings, isFinal),
      punctuation: new Punctuation(tools.spellings.tokenizer, aligner, [...earlier, ...prefix], tools.tuning),
    };
    const goal = { explainedFrames, isFinal };
    const restart = (slots: number): void => tools.tree.start(span.encoding, span.paddedFrameCount, slots);
    const search = (isStrict: boolean, among = paths): ScoredText[] => {
      restart(forced.length + SLOTS_PER_FRAME * frameCount + SPARE_SLOTS);
      return new BeamSearch(tools, among, guides, { ...goal, isStrict }).run(forced);
    };
    const searchFreely = (): Written =>
      search(false, new SpokenPaths(knowledge, aligner, prefixWords, start, graphWords))[0].written;
    const repeats = new Repeats(paths, tools.spellings, goal, tools.tuning);
    const texts = isAllHotwords(paths.root.hotwordState, true)
      ? judgePhrases(repeats.recount(preferPhrases(search, paths, goal, tools.tuning)), searchFreely, {
          nearMisses: new NearMisses(paths, goal, tools.tuning),
          shortPhrases: new ShortPhrases(tools, paths, goal, restart),
        })
      : repeats.recount(search(false));
    const hypotheses = texts.map((text) => ({
      ...text,
      words: alignWords(text.written, aligner, explainedFrames, prefixEnd),
    }));

    return hypotheses.map((hypothesis) => {
      const evidence = evidenceFor(hypothesis, hypotheses);
      const words = hypothesis.words.map(({ word, written, ...frames }, index) => ({
        word,
        ...(written === word ? {} : { written: withSingleMark(written) }),
        startFrame: startFrame + frames.startFrame,
        endFrame: startFrame + frames.endFrame,
        confidence: Math.min(confidenceFrom(evidence[index], CONFIDENCE_WEIGHTS), frames.maxConfidence ?? 1),
      }));
      return { words: [...punctuate(prefix, hypothesis.written), ...words], logProb: hypothesis.score };
    });
  }
}

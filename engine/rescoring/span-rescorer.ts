import type { EncodedWindow } from '../acoustic/neural/encoded-window.js';
import { BeamSearch, type SearchTools } from './beam-search.js';
import { confidenceFrom, type Evidence, evidenceFor } from './confidence.js';
import { CtcAligner } from './ctc-aligner.js';
import { Draft } from './draft.js';
import { GraphWords } from './graph-words.js';
import { Hotwords, isAllHotwords } from './hotwords.js';
import { withLostWords } from './lost-words.js';
import { NearMisses } from './near-misses.js';
import { forcedTokens, punctuate } from './prefix.js';
import { Proposals } from './proposals.js';
import { Punctuation, withSingleMark } from './punctuation.js';
import type { ScoredText } from './recombination.js';
import { Repeats } from './repeats.js';
import type { RescoredHypothesis, RescoredWord, RescoringRequest } from './rescorer.js';
import { judgePhrases, preferPhrases } from './restriction.js';
import { ShortPhrases } from './short-phrases.js';
import { scoreSounds } from './sounds.js';
import { SpokenPaths, type WordKnowledge, type Written } from './spoken-paths.js';
import { alignWords } from './word-times.js';

/** Where the audio stops in mid-speech, its last frames may hold a part of a word, and need no explanation. */
export const CUT_OFF_FRAMES = 8;
/** The prefix was timed in another window, so its last phone may here peak a little after its end. */
const SEAM_FRAMES = 1;
/** Fast speech has a token every five frames or so, and each hypothesis and draft needs its own. */
const SLOTS_PER_FRAME = 3;
const SPARE_SLOTS = 64;

export type EvidenceListener = (words: readonly RescoredWord[], evidence: readonly Evidence[]) => void;

/** Writes a span down with one network's decoder, and checks each word against the CTC scores. */
export class SpanRescorer {
  constructor(
    private readonly tools: SearchTools,
    private readonly knowledge: WordKnowledge,
    private readonly onEvidence: EvidenceListener,
  ) {}

  rescore(span: EncodedWindow, request: RescoringRequest): RescoredHypothesis[] {
    const { prefix, earlier = [], isFinal, graph, vocabulary } = request;
    const { network, startFrame, frameCount } = span;
    const { tools } = this;
    const aligner = new CtcAligner(scoreSounds(network.arena.heap, span, network.config.classes));
    const prefixEnd = Math.max(0, (prefix.at(-1)?.endFrame ?? startFrame) - startFrame);
    const start = aligner.start(prefixEnd, prefix.length > 0 ? prefixEnd + SEAM_FRAMES : 0);
    const prefixWords = prefix.map(({ word }) => word);
    const tracked = vocabulary && new Hotwords(vocabulary, [...earlier.map(({ word }) => word), ...prefixWords]);
    const graphWords = new GraphWords(graph, startFrame, prefixEnd);
    const paths = new SpokenPaths(this.knowledge, aligner, prefixWords, start, graphWords, tracked);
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
      search(false, new SpokenPaths(this.knowledge, aligner, prefixWords, start, graphWords))[0].written;
    const repeats = new Repeats(paths, tools.spellings, goal, tools.tuning);
    const texts = isAllHotwords(paths.root.hotwordState, true)
      ? judgePhrases(repeats.recount(preferPhrases(search, paths, goal, tools.tuning)), searchFreely, {
          nearMisses: new NearMisses(paths, goal, tools.tuning),
          shortPhrases: new ShortPhrases(tools, this.knowledge, paths, goal, restart),
        })
      : withLostWords(repeats.recount(search(false)), graphWords, paths, explainedFrames, tools.tuning);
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
        confidence: Math.min(confidenceFrom(evidence[index]), frames.maxConfidence ?? 1),
        ...(frames.isRestored && { isRestored: true }),
      }));
      if (hypothesis === hypotheses[0]) this.onEvidence(words, evidence);
      return { words: [...punctuate(prefix, hypothesis.written), ...words], logProb: hypothesis.score };
    });
  }
}

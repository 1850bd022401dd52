import { NO_WORD } from '../../../kernels/layouts/lexicon.js';
import { logAdd } from '../../../kernels/log-add.js';
import { START_TOKEN } from '../../../text/tokenizer.js';
import type { SpokenPath, SpokenPaths, Written } from '../alignment/spoken-paths.js';
import { bestDistinct, type SearchGoal, type SearchTools } from '../beam/beam-search.js';
import type { ScoredText } from '../beam/recombination.js';
import { chainOf, ledBy } from '../mending/differences.js';
import { confidenceWithin } from './near-misses.js';
import { searchPhrases } from './phrase-search.js';

/** In a longer phrase, the other words lead the decoder to the right one. */
const MAX_WORDS = 3;
/** So many of the phrases that fit the sound best are read to the decoder. */
const MAX_CANDIDATES = 8;
/** Below this, the decoder's opinions of two words no longer say which is likelier. */
const LEAST_WORD_LOG_PROB = -15;
/** The most slots that one word's two spellings may take. */
const SLOTS_PER_WORD = 32;

interface Candidate extends ScoredText {
  /** The decoder's own opinion of its first word. The text has that opinion with a floor under it. */
  readonly firstLogProb: number;
}

/**
 * Chooses among a restricted session's phrases where the whole utterance is a short command. With no sentence around
 * it, the decoder takes a muffled "five" for "hi" and finds every phrase unlikely, so the search's floor makes them all
 * alike. But it still finds the right one least unlikely, and is asked about each in turn.
 */
export class ShortPhrases {
  constructor(
    private readonly tools: SearchTools,
    private readonly paths: SpokenPaths,
    private readonly goal: Omit<SearchGoal, 'isStrict'>,
    /** Clears the decoder, and gives it room for so many tokens. */
    private readonly restart: (slots: number) => void,
  ) {}

  /** Whether the window is a whole utterance, and this text of it is short. */
  covers(text: Written): boolean {
    return this.goal.isFinal && this.paths.root.word === '' && pathsOf(text).length <= MAX_WORDS;
  }

  /** The phrases that fit the sound, and any that the decoder has `found`, best first. */
  rank(found: readonly Written[]): Candidate[] {
    const { paths, goal } = this;
    const { shortCtcWeight, phoneReward } = this.tools.tuning;
    const heard = searchPhrases(paths, goal, this.tools.tuning)
      .flatMap(({ written, wordCount }) => (wordCount <= MAX_WORDS ? written : []))
      .slice(0, MAX_CANDIDATES);
    const texts = [...heard, ...found.filter(({ path }) => heard.every((other) => other.path !== path))];
    this.restart(texts.length * MAX_WORDS * SLOTS_PER_WORD);
    return texts
      .map((text) => {
        const read = this.read(text);
        const fit = paths.fitOf(text.path, goal.explainedFrames) + phoneReward * text.path.phoneCount;
        return { ...read, score: read.score + shortCtcWeight * fit };
      })
      .sort((a, b) => b.score - a.score);
  }

  /** The texts if a lone word can stand against the free hypothesis, and otherwise with that before them. */
  judgeLoneWord(candidates: readonly Candidate[], free: Written): readonly ScoredText[] {
    const { loneWord } = this.tools.tuning;
    const [{ written, score, firstLogProb }, ...rivals] = candidates;
    const said = pathsOf(free).filter(({ word }) => !this.paths.knowledge.language.isHesitation(word));
    if (said.length === 1 && said[0].word === written.path.word) {
      return bestDistinct(candidates);
    }
    const doubt =
      Math.min(-firstLogProb, loneWord.maxDecoderDoubt) -
      loneWord.ctcWeight * this.paths.fitOf(written.path, this.goal.explainedFrames) -
      loneWord.perOwnPhone * written.path.phoneCount +
      loneWord.perFreePhone * free.path.phoneCount;
    const allowed = said.length > 0 ? loneWord.allowedDoubt : loneWord.allowedDoubtInNoise;
    if (doubt > allowed) return ledBy(free, bestDistinct(candidates));
    return bestDistinct([
      { written: { ...written, maxConfidence: confidenceWithin(allowed - doubt) }, score },
      ...rivals,
    ]);
  }

  /** Has the decoder read a text, each word as it likes it best. */
  private read(text: Written): Candidate {
    const { tree, spellings, tuning } = this.tools;
    let written = chainOf(text)[0];
    let slot = tree.add([START_TOKEN]);
    let score = 0;
    const logProbs: number[] = [];
    for (const path of pathsOf(text)) {
      const [best] = spellings
        .of(path.word)
        .map(({ tokens }) => this.readTokens(tokens, slot))
        .sort((a, b) => b.logProb - a.logProb);
      const floored = logAdd(best.logProb, tuning.hotwordLogProb);
      const isKnown = path.history[1] !== NO_WORD;
      // The decoder charges a word for being rare, but only the vocabulary's own weights may count.
      const rarity = -this.paths.knowledge.trigram.logProb(...written.path.history, path.history[1]);
      score += isKnown ? best.logProb + tuning.rarityWeight * rarity : tuning.hotwordLogProb / 2;
      score += tuning.phraseWeight * (path.hotwordState?.logProb ?? 0);
      logProbs.push(isKnown ? best.logProb : floored);
      written = { before: written, text: path.word, path, logProb: Math.min(0, floored) };
      slot = best.slot;
    }
    return { written, score, firstLogProb: logProbs[0] };
  }

  private readTokens(tokens: readonly number[], from: number): { slot: number; logProb: number } {
    const { tree } = this.tools;
    let [slot, logProb] = [from, 0];
    for (const token of tokens) {
      if (tree.freeSlots < 1 || logProb < LEAST_WORD_LOG_PROB) return { slot, logProb: LEAST_WORD_LOG_PROB };
      logProb += tree.predict([slot], [0])[0].logProbOf(token);
      slot = tree.add([token], slot);
    }
    return { slot, logProb: Math.max(logProb, LEAST_WORD_LOG_PROB) };
  }
}

/** One for each spoken word of a text. */
function pathsOf(text: Written): SpokenPath[] {
  const paths: SpokenPath[] = [];
  for (let { path } = text; path.before; path = path.before) paths.unshift(path);
  return paths;
}

import { isAllHotwords } from '../../decoding/hotwords.js';
import type { TimedWord } from '../../search/graph/word-graph.js';
import { BeamSearch, type ScoredTokens, type SearchTask, type SearchTools } from './beam-search.js';
import type { HeardWindow } from './block-encoder.js';
import { countEcho, type Form, formsOf } from './forms.js';
import { type HearAlone, searchWithRestarts } from './lost-speech.js';
import type { PhoneCheck } from './phone-check.js';
import { type Candidate, judgePhrases } from './phrases.js';
import { SecondOpinions } from './second-opinions.js';
import { type SpokenWord, SpokenWords } from './spoken-words.js';
import type { TokenPath } from './token-paths.js';
import { TUNING } from './tuning.js';
import { type WordKnowledge, WordScores } from './word-scores.js';

/** A window's graph has so many hypotheses, and one more for each so many frames. */
const LEAST_HYPOTHESES = 8;
const FRAMES_PER_HYPOTHESIS = 7;
/** By how much a text with the lattice's words or a phrase leads the one that it was made from. */
const LEAD_LOG_PROB = 1;

export interface WritingRequest extends Pick<SearchTask, 'scripts' | 'speechIn'> {
  readonly hearAlone: HearAlone;
  readonly heard: HeardWindow;
  /** Where the settled words' tokens end, and those tokens. */
  readonly startFrame: number;
  readonly root: TokenPath;
  /** See `Resumption.carryOver`. */
  readonly echo: string;
  /** The utterance's words so far. */
  readonly settled: readonly { readonly word: string; readonly written?: string }[];
  /** If not, the audio stops in mid-speech. */
  readonly isFinal: boolean;
  readonly knowledge: WordKnowledge;
  readonly phones?: PhoneCheck;
}

export interface WrittenWindow extends Candidate {
  /** They belong to the last settled word. */
  readonly leadingMarks: string;
  readonly score: number;
  /** The forms before its words that the utterance before has had. */
  readonly echoed: readonly Form[];
}

/** Writes down the frames of one window that follow its settled words. */
export class WindowWriter {
  private readonly scores: WordScores;
  private readonly spoken: SpokenWords;
  private readonly opinions?: SecondOpinions;
  private readonly task: SearchTask;

  constructor(
    private readonly tools: SearchTools,
    private readonly request: WritingRequest,
  ) {
    const { heard, startFrame, root, settled, isFinal, knowledge, phones, scripts, speechIn } = request;
    this.scores = new WordScores(
      knowledge,
      settled.map(({ word }) => word),
    );
    this.spoken = new SpokenWords(this.scores, settled.at(-1)?.written ?? '', speechIn, phones);
    this.opinions = phones && new SecondOpinions(this.scores, phones, root);
    this.task = {
      startFrame,
      endFrame: heard.span.endFrame,
      frameAt: (frame) => heard.frames.at(frame - heard.span.startFrame),
      speechIn,
      root,
      words: this.scores,
      scripts,
      isFinal,
      ...(knowledge.steering ? TUNING.steeredSearch : TUNING.search),
    };
  }

  /** At least one hypothesis. They differ in their spoken words, and come best first. */
  write(): WrittenWindow[] {
    const { task } = this;
    const texts = searchWithRestarts(this.tools, task, this.request.hearAlone).map((tokens) => this.read(tokens));
    const [best] = texts;
    const mended = { ...best, words: this.mend(best), score: best.score + LEAD_LOG_PROB };
    const distinct = new Map<string, WrittenWindow>();
    for (const text of mended.words === best.words ? texts : [mended, ...texts]) {
      const key = text.words.map(({ word }) => word).join(' ');
      if (!distinct.has(key)) distinct.set(key, text);
    }
    return [...distinct.values()].slice(
      0,
      LEAST_HYPOTHESES + (task.endFrame - task.startFrame) / FRAMES_PER_HYPOTHESIS,
    );
  }

  private read({ emissions, score, logProb }: ScoredTokens): WrittenWindow {
    const { leadingMarks, forms } = formsOf(emissions);
    const echoed = forms.slice(0, countEcho(forms, this.request.echo));
    return { leadingMarks, words: this.spoken.of(forms.slice(echoed.length)), score, logProb, echoed };
  }

  private mend(best: WrittenWindow): readonly SpokenWord[] {
    const { opinions, scores } = this;
    const { isFinal, settled, knowledge } = this.request;
    if (knowledge.vocabulary?.isRestricted)
      return isAllHotwords(scores.start.hotwordState, true) ? this.restrict(best) : best.words;
    const words = opinions?.withLostWords(opinions.withOwnWords(best.words)) ?? best.words;
    return (isFinal && settled.length === 0 && opinions?.withLoneWord(words)) || words;
  }

  /** Phrases come from a search that may spell nothing else, and from the lattice, which keeps to them too. */
  private restrict(free: WrittenWindow): readonly SpokenWord[] {
    const { settled, knowledge, phones } = this.request;
    if (this.arePhrases(free.words)) return free.words;
    const words = new WordScores(
      knowledge,
      settled.map(({ word }) => word),
      true,
    );
    const task = { ...this.task, ...TUNING.phraseSearch, words };
    const found = new BeamSearch(this.tools, task).run().map((tokens) => this.read(tokens));
    const phrases: Candidate[] = found.filter(({ words }) => this.arePhrases(words)).slice(0, task.maxHypotheses);
    const spotted = this.opinions?.inPlaceOf(knowledge.lattice?.bestPath ?? [], free.words) ?? [];
    if (this.arePhrases(spotted)) phrases.push({ words: spotted, logProb: Number.NEGATIVE_INFINITY });
    return judgePhrases(phrases, free, knowledge.language, phones) ?? free.words;
  }

  private arePhrases(words: readonly TimedWord[]): boolean {
    const { hotwordState } = words.reduce(
      (wording, { word }) => this.scores.afterWord(wording, word),
      this.scores.start,
    );
    return words.length > 0 && isAllHotwords(hotwordState, !this.request.isFinal);
  }
}

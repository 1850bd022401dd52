/** Whether an English sentence ends at a pause, from the words on both sides of it. */
import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { Bundle } from '../../model/bundle.js';
import type { SearchManifest } from '../../model/manifest.js';
import { BundleNgrams } from '../bundle-ngrams.js';
import type { SentenceCase } from '../casing/sentence-case.js';
import { endsSentence, formOf, type Writable, wordSet } from '../itn/forms.js';
import { LEAD_INS } from '../last-words.js';
import { Dictionary } from '../pronunciation/dictionary.js';
import { endsInTitle } from '../titles.js';

/** So many words are looked at on each side. */
export const JUDGED_WORDS = 10;

/** What a decoder put before a pause. `unwritten` is for one that writes no marks. */
export type PauseMark = 'question' | 'stop' | 'comma' | 'none' | 'unwritten';

export interface Pause {
  /** The sentence so far, or its last words. Neither side has hesitations. */
  readonly before: readonly Writable[];
  /** Up to the next stop or the end of the next utterance. Empty if nothing follows soon. */
  readonly after: readonly Writable[];
  readonly seconds: number;
  readonly mark: PauseMark;
  /** How many words the speakers have lately said for each pause in mid-sentence. */
  readonly fluency: number;
  /** Whether the decoder had been told that the sentence had ended. Absent inside an utterance, where it heard both sides. */
  readonly wasEnded?: boolean;
}

/**
 * Log-odds. They began as a logistic regression on the marks of written text and of meetings' transcripts, and were tuned
 * on the sets of `npm run bench -- sentences`. A higher prior finds more ends, and puts more stops in mid-sentence.
 */
export const WEIGHTS = {
  prior: 3.3,
  /** Of the trigram's log-probabilities: how well the next words start a sentence, and how well they go on with this one. */
  starting: 0.6,
  continuing: -0.6,
  logSeconds: 0.7,
  /** Someone who seldom pauses in mid-sentence, such as a reader, has more likely come to its end. */
  logFluency: 1.5,
  /** Hardly any sentence ends in the last word. */
  leadIn: -2,
  /** The sentence is one word, which answers. */
  answer: 2,
  /** The next word is a conjunction or its like. */
  link: -2,
  /** The words on one side are a phrase or a clause that leans on another. */
  dependentBefore: -1,
  dependentAfter: -2.5,
  marks: { question: 2, stop: 0, comma: -2, none: -2.5, unwritten: 0 },
  /** The decoder goes on against what it was told. */
  lowerCaseAfterStop: -1,
  capitalAfterNoStop: 2,
  /** For the decoder's choice inside an utterance. */
  heardBothSides: 3,
};
/** That of conversation. */
export const USUAL_FLUENCY = 25;
const PAUSE_RANGE_SECONDS = [0.5, 4] as const;
/** For a word that the language model lacks. Most are names and nouns, which often end a sentence. */
const UNKNOWN_END_LOG_PROB = -2.5;

const MAX_DEPENDENT_WORDS = 6;

const ANSWERS = wordSet('yes yeah yep no nope okay ok sure');
const TRAILING = wordSet('so like');
const LINKS = wordSet('and but or nor because although though unless until whereas whether than which whose whom of');
const DEPENDENT_OPENERS = wordSet(`
  if when while after before since because although unless until as in on at for to from with without by of into about
  through during between under over than which or
`);

export class PauseJudge {
  private readonly dictionary: Dictionary;
  private readonly ngrams: BundleNgrams;
  private readonly boundaries: SearchManifest['language'];

  constructor(
    bundle: Bundle<SearchManifest>,
    readonly sentenceCase: SentenceCase,
  ) {
    this.dictionary = new Dictionary(bundle);
    this.ngrams = new BundleNgrams(bundle);
    this.boundaries = bundle.manifest.language;
  }

  /** Above 0 if the sentence probably ends. */
  endLogOdds(pause: Pause): number {
    if (endsInTitle(pause.before)) return Number.NEGATIVE_INFINITY;
    const [shortest, longest] = PAUSE_RANGE_SECONDS;
    const length = WEIGHTS.logSeconds * Math.log(Math.min(Math.max(pause.seconds, shortest), longest));
    const fluency = WEIGHTS.logFluency * Math.log(Math.max(1, pause.fluency / USUAL_FLUENCY));
    return WEIGHTS.prior + length + fluency + this.byTrigram(pause) + byKindsOfWord(pause) + this.byDecoder(pause);
  }

  private byTrigram({ before, after }: Pause): number {
    const { ngrams } = this;
    const { sentenceStart, sentenceEnd } = this.boundaries;
    const numberOf = (word?: Writable): number => (word && this.dictionary.find(word.word)?.word) ?? NO_WORD;
    const [earlier, last] = [before.length > 1 ? numberOf(before.at(-2)) : sentenceStart, numberOf(before.at(-1))];
    const [next, later] = [numberOf(after[0]), numberOf(after[1])];
    const logProb = (first: number, second: number, word: number): number => {
      if (second === NO_WORD) return ngrams.logProb(word);
      return first === NO_WORD ? ngrams.logProbAfter(second, word) : ngrams.logProbAfterPair(first, second, word);
    };
    /** How much likelier the next two words are after these two than after none. */
    const gainAfter = (first: number, second: number): number => {
      if (next === NO_WORD) return 0;
      const laterGain = later === NO_WORD ? 0 : logProb(second, next, later) - logProb(NO_WORD, next, later);
      return logProb(first, second, next) - ngrams.logProb(next) + laterGain;
    };
    const ending = last === NO_WORD ? UNKNOWN_END_LOG_PROB : logProb(earlier, last, sentenceEnd);
    return (
      ending + WEIGHTS.starting * gainAfter(NO_WORD, sentenceStart) + WEIGHTS.continuing * gainAfter(earlier, last)
    );
  }

  private byDecoder({ before, after: [next, later], mark, wasEnded }: Pause): number {
    const hasStop = isStop(mark);
    const choice = wasEnded === undefined && hasStop ? WEIGHTS.heardBothSides : 0;
    if (mark === 'unwritten' || !next) return WEIGHTS.marks[mark];
    const letterCase =
      (wasEnded ?? hasStop)
        ? WEIGHTS.lowerCaseAfterStop * Number(/^\p{Ll}+(?!\p{L})/u.test(formOf(next).core))
        : WEIGHTS.capitalAfterNoStop * Number(this.sentenceCase.hasSentenceCapital(next, before.at(-1), later));
    return WEIGHTS.marks[mark] + choice + letterCase;
  }
}

export function isStop(mark: PauseMark): boolean {
  return mark === 'question' || mark === 'stop';
}

function byKindsOfWord({ before, after, mark }: Pause): number {
  const last = before[before.length - 1].word;
  // A question may be followed by a short answer, or by another choice: "For ten years.", "Or at home?"
  const isWhole = mark !== 'question' && after.length > 0 && endsSentence(formOf(after[after.length - 1]));
  return (
    WEIGHTS.leadIn * Number(LEAD_INS.has(last) || TRAILING.has(last)) +
    WEIGHTS.answer * Number(before.length === 1 && ANSWERS.has(last) && mark !== 'comma') +
    WEIGHTS.link * Number(LINKS.has(after[0]?.word)) +
    WEIGHTS.dependentBefore * Number(mark !== 'question' && isDependent(before)) +
    WEIGHTS.dependentAfter * Number(isWhole && isDependent(after))
  );
}

/** A main clause would make the words longer, or follow a comma. */
function isDependent(words: readonly Writable[]): boolean {
  const isShort =
    words.length <= MAX_DEPENDENT_WORDS && words.slice(0, -1).every((word) => formOf(word).closing !== ',');
  return isShort && DEPENDENT_OPENERS.has(words[0].word);
}

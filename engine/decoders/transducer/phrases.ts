import { differences } from '../../decoding/differences.js';
import type { Language } from '../../text/language.js';
import type { PhoneCheck } from './phone-check.js';
import type { SpokenWord } from './spoken-words.js';

/** The log-odds that a phrase's words were said, where the free search has others. They were fitted to lists of sentences. */
const WEIGHTS = {
  bias: -0.5,
  /** What the phrase costs the transducer for each place in which it differs, and what the free words cost it. */
  cost: -0.22,
  freeCost: 0.45,
  /** The share of their letters that the two have in common. */
  likeness: 2.3,
  /** For each word that the free search has more. */
  surplus: -0.4,
  /** The logarithm of the phrase's length: the more of it was heard, the likelier is the rest. */
  length: 0.55,
  /** In English: the lattice's posterior, the phones' fit and how much better that is, and a free word that does not exist. */
  support: 3,
  fit: 0.15,
  betterFit: 0.07,
  misspelled: 1.3,
};
/** The transducer is so sure of itself that a greater cost says no more. */
const MAX_COST = 20;
const MAX_LENGTH = 10;
/** Stands for all of the English evidence, where there is none. */
const UNCHECKED_LOG_ODDS = 0.8;

/** Words, with what the transducer's tokens and blanks for them come to. */
export interface Candidate {
  readonly words: readonly SpokenWord[];
  readonly logProb: number;
}

/**
 * A restricted session's phrase that the free search has not heard may have been said all the same. Wherever the two
 * differ, its words have to stand by themselves. The result has the phrase that does so best, if any does.
 */
export function judgePhrases(
  phrases: readonly Candidate[],
  free: Candidate,
  language: Language,
  phones?: PhoneCheck,
): SpokenWord[] | undefined {
  const [best] = phrases.map((phrase) => judge(phrase, free, language, phones)).sort((a, b) => b.logOdds - a.logOdds);
  return best && best.logOdds >= 0 ? best.words : undefined;
}

function judge(
  phrase: Candidate,
  free: Candidate,
  language: Language,
  phones?: PhoneCheck,
): { words: SpokenWord[]; logOdds: number } {
  const found = differences(spelled(phrase.words), spelled(free.words));
  const cost = Math.min(MAX_COST, (free.logProb - phrase.logProb) / found.length);
  const shared =
    WEIGHTS.bias + WEIGHTS.cost * cost + WEIGHTS.length * Math.log(Math.min(MAX_LENGTH, phrase.words.length));
  const words = [...phrase.words];
  let least = Number.POSITIVE_INFINITY;
  for (const { start, end, otherStart, otherEnd } of found) {
    const [own, rivals] = [phrase.words.slice(start, end), free.words.slice(otherStart, otherEnd)];
    if (own.length === 0 && rivals.every(({ word }) => language.isHesitation(word))) continue;
    const logOdds = shared + bySpelling(own, rivals) + (phones ? bySound(own, rivals, phones) : UNCHECKED_LOG_ODDS);
    least = Math.min(least, logOdds);
    const maxConfidence = 1 / (1 + Math.exp(-logOdds));
    for (let index = start; index < end; index++) words[index] = { ...words[index], maxConfidence };
  }
  return { words, logOdds: least };
}

function bySpelling(own: readonly SpokenWord[], rivals: readonly SpokenWord[]): number {
  const [letters, others] = [own, rivals].map((words) => [...spelled(words).join('')]);
  const differing = differences(letters, others).reduce((sum, { start, end }) => sum + end - start, 0);
  return (
    (WEIGHTS.likeness * 2 * (letters.length - differing)) / (letters.length + others.length) +
    WEIGHTS.freeCost * rivals.reduce((sum, { tokenLogProb }) => sum - tokenLogProb, 0) +
    WEIGHTS.surplus * Math.max(0, rivals.length - own.length)
  );
}

function bySound(own: readonly SpokenWord[], rivals: readonly SpokenWord[], phones: PhoneCheck): number {
  return (
    WEIGHTS.support * (own.length > 0 ? Math.min(...own.map(({ support }) => support)) : 0) +
    WEIGHTS.fit * own.reduce((sum, { fit }) => sum + fit, 0) +
    WEIGHTS.betterFit * phones.compare(own, rivals) +
    WEIGHTS.misspelled * Number(rivals.some(({ isInDictionary }) => !isInDictionary))
  );
}

function spelled(words: readonly SpokenWord[]): string[] {
  return words.map(({ word }) => word);
}

/** How likely it is that a speaker has finished, from the words before a pause and the length of the pause. */
import { endsSentence, formOf, startOfForm, type Writable } from './itn/forms.js';
import type { Language } from './language.js';

/** The silence after which each kind of ending has the `USUAL_THRESHOLD`. */
const USUAL_WAIT_SECONDS = { question: 0.4, statement: 0.7, unmarked: 1.2, opener: 1.5, brokenOff: 2.5 };
export const USUAL_THRESHOLD = 0.7;
/** Twice the silence gives four times the odds. */
const ODDS_EXPONENT = 2;
/** Enough to tell a number or a spelling by. */
const LAST_WORD_COUNT = 12;

export type TurnEnding = keyof typeof USUAL_WAIT_SECONDS;

const oddsOf = (probability: number): number => probability / (1 - probability);

/** `words` are those of the turn so far, and at least one. */
export function endingOf(words: readonly Writable[], language: Language): TurnEnding {
  const form = formOf(words[startOfForm(words, words.length - 1)] as Writable);
  const spoken = words.slice(-LAST_WORD_COUNT).map(({ word }) => word);
  if (language.breaksOff(spoken) || language.endsInTitle(words)) return 'brokenOff';
  if (form.closing.includes('?')) return 'question';
  if (!endsSentence(form)) return 'unmarked';
  return language.isOpener(spoken) ? 'opener' : 'statement';
}

export function endProbability(ending: TurnEnding, silenceSeconds: number): number {
  const odds = oddsOf(USUAL_THRESHOLD) * (Math.max(0, silenceSeconds) / USUAL_WAIT_SECONDS[ending]) ** ODDS_EXPONENT;
  return Math.round((1000 * odds) / (1 + odds)) / 1000;
}

/** The silence at which `endProbability` gets so far. It never gets to 1. */
export function secondsToReach(ending: TurnEnding, probability: number): number {
  return USUAL_WAIT_SECONDS[ending] * (oddsOf(probability) / oddsOf(USUAL_THRESHOLD)) ** (1 / ODDS_EXPONENT);
}

import { START_STATE } from '../kernels/layouts/vocabulary.js';
import type { Term } from './terms.js';
import type { Vocabulary } from './vocabulary.js';

/** One way to read the words so far. */
interface Match {
  readonly before?: Match;
  /** Of the last word, if it is in an entry. */
  readonly term?: Term;
  readonly startsEntry?: boolean;
  readonly filteredCount: number;
  readonly logProb: number;
}

/**
 * Finds whole entries among spoken words, so that they cover as many as they can, and gives each word's term there.
 * Unless the words are `isFinished`, the last entry may still be under way.
 */
export function matchEntries(
  vocabulary: Vocabulary,
  words: readonly string[],
  isFinished: boolean,
): (Term | undefined)[] {
  return bestMatches(vocabulary, words, isFinished).map(({ term }) => term);
}

/** The same for finished words, but only where a word is a whole entry by itself. */
export function matchLoneEntries(vocabulary: Vocabulary, words: readonly string[]): (Term | undefined)[] {
  return bestMatches(vocabulary, words, true).map(({ term, startsEntry }, index, matches) => {
    const next = matches[index + 1];
    return startsEntry && (!next?.term || next.startsEntry) ? term : undefined;
  });
}

/** One for each word. */
function bestMatches(vocabulary: Vocabulary, words: readonly string[], isFinished: boolean): Match[] {
  let between: Match = { filteredCount: 0, logProb: 0 };
  let within = new Map<number, Match>();
  for (const word of words) {
    const next = new Map<number, Match>();
    for (const [state, before] of [...within, [START_STATE, between] as const]) {
      for (const { term, to, logProb } of vocabulary.arcsFor(state, word)) {
        const match = {
          before,
          term,
          startsEntry: state === START_STATE,
          filteredCount: before.filteredCount + 1,
          logProb: before.logProb + logProb,
        };
        next.set(to, better(next.get(to) ?? match, match));
      }
    }
    within = next;
    between = { ...between, before: between, term: undefined };
    for (const [state, match] of within) if (vocabulary.isFinal(state)) between = better(between, match);
  }
  const matches: Match[] = [];
  const best = isFinished ? between : [...within.values()].reduce(better, between);
  for (let match = best; match.before; match = match.before) matches.push(match);
  return matches.reverse();
}

/** The last place before which no entry begins that goes on beyond it, or may with words still to come. */
export function firstOpenEntry(vocabulary: Vocabulary, words: readonly string[]): number {
  let states: number[] = [];
  let place = 0;
  for (const [index, word] of words.entries()) {
    const continued = states.flatMap((state) => vocabulary.arcsFor(state, word));
    if (continued.length === 0) place = index;
    const reached = [...continued, ...vocabulary.arcsFor(START_STATE, word)].map(({ to }) => to);
    states = [...new Set(reached)].filter((state) => vocabulary.arcsFrom(state).size > 0);
  }
  return states.length > 0 ? place : words.length;
}

function better(a: Match, b: Match): Match {
  return (b.filteredCount - a.filteredCount || b.logProb - a.logProb) > 0 ? b : a;
}

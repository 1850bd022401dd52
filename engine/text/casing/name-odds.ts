/** How far a word's neighbours speak for its being a name ("ask Bill") and not the ordinary word ("the bill"). */
import { isContentWord } from '../itn/cues.js';
import { wordSet } from '../itn/forms.js';

/** Stands for the start or the end of a sentence. */
export const BOUNDARY = '';

/** These tell the most. All other words count as one more neighbour, after the last of these. */
export const NEIGHBOURS: readonly string[] = [
  BOUNDARY,
  ...wordSet(`
    the a an this that these those my your his her its our their some any no each every another all one two more much very
    so too not i you he she it we they me him us them i'm it's that's of to in on at by for from with about into like as
    via through up down out off over and or but if when because than then now here there who what which how is was are were
    be been am has have had do does did don't will would can could should may please hi hello hey dear thanks thank mister
    doctor ask asked tell told call called meet met see give send let get make use uses using named said says wants
    team department account app new
  `),
];

const PLACES = new Map(NEIGHBOURS.map((word, place) => [word, place]));

/** Log-odds in whole steps, which keeps them short as JSON. */
export interface NameOdds {
  readonly isAcronym: boolean;
  readonly prior: number;
  /** For each of the `NEIGHBOURS`, and for all other words. */
  readonly before: readonly number[];
  readonly after: readonly number[];
}

export const STEPS_PER_LOG_ODDS = 4;
export const SURE_LOG_ODDS = 20;
export const ARTICLES = wordSet('the a an my your his its our their');

export function nameLogOdds({ isAcronym, prior, before, after }: NameOdds, previous: string, next: string): number {
  // "A will" and "the rose", unlike "a Zoom call" and "the US".
  if (!isAcronym && ARTICLES.has(previous) && !isContentWord(next)) return -SURE_LOG_ODDS;
  const placeOf = (word: string): number => PLACES.get(word) ?? NEIGHBOURS.length;
  return (prior + before[placeOf(previous)] + after[placeOf(next)]) / STEPS_PER_LOG_ODDS;
}

/** The words by which the rules judge what a number beside them is. */
import type { Cursor } from './cursor.js';
import { wordSet } from './forms.js';

/** A number after one of these names something. */
const NAME_LABELS = wordSet(`
  chapter page room floor level step section figure table line item version episode season volume channel gate platform
  flight route highway interstate apartment suite unit option track grade phase verse seat row bus terminal model type
`);

/** What follows one of these is keyed in, digit by digit. */
const CODE_LABELS = wordSet(`
  number code pin passcode password zip zipcode postcode extension press dial enter account id ssn cvv reference serial
  confirmation plate card
`);

/** These may stand between a label and its number. */
const LINKS = wordSet("is was it's be that's ending ends in with as");

/** A number before one of these is a measurement. */
export const MEASURES = wordSet(`
  degrees cent cents pence kilometers kilometres meters metres centimeters centimetres millimeters millimetres kilograms
  kilos grams milligrams liters litres milliliters millilitres ounces pounds volts watts hertz megabytes gigabytes terabytes
`);

/** The number before one of these counts them, and so is no part of a time or a code: "ten fifteen minutes". */
export const COUNTED = wordSet(`
  second seconds minute minutes hour hours day days week weeks month months year years times people percent
  dollar dollars euro euros cent cents pound pounds mile miles foot feet inch inches
`);

export const MONTHS = wordSet('january february march april may june july august september october november december');
export const WEEKDAYS = wordSet('monday tuesday wednesday thursday friday saturday sunday');

/** These are never a name. */
export const FUNCTION_WORDS = wordSet(`
  a an the and or but if that this to of in on at for with is was are were has had have do does did can could would said
  i you he she it we they me my your his her what who where when why how not no please i'm you're it's don't mister missus
  us them him our their its from by as so be been than then these those there here just also
`);

export type Label = 'name' | 'code';

/** What the words before the cursor say of a number there: "room", or "the code is". */
export function labelBefore(cursor: Cursor): Label | undefined {
  let offset = -1;
  while (LINKS.has(cursor.word(offset)) && offset > -4) offset--;
  const word = cursor.word(offset);
  // "Turn the page. Two men", but "Enter. Seven, one".
  if (cursor.markBefore(offset + 1) === '.' && word !== 'enter') return undefined;
  if (word === 'number' && NAME_LABELS.has(cursor.word(offset - 1))) return 'name';
  if (CODE_LABELS.has(word)) return 'code';
  return offset === -1 && NAME_LABELS.has(word) ? 'name' : undefined;
}

/** Whether a word follows at this offset with no mark before it, and says what the number before it counts. */
export function isCounted(cursor: Cursor, offset: number): boolean {
  return COUNTED.has(cursor.at(offset)) || MEASURES.has(cursor.at(offset));
}

/** Of a word that `isCounted`. A singular after a number is part of a compound: "ten minute breaks". */
export function isPlural(word: string): boolean {
  return /(s|feet|people)$/.test(word);
}

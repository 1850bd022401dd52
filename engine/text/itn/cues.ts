/** The words by which the rules judge what a number beside them is. */
import type { Cursor } from './cursor.js';
import { wordSet } from './forms.js';

/** A number after one of these names something. */
const NAME_LABELS = wordSet(`
  chapter page room floor level step section figure table line item version episode season volume channel gate platform
  flight route highway interstate apartment suite unit option track grade phase verse seat row bus terminal model type
`);

/** What follows one of these is keyed in, digit by digit. */
export const CODE_LABELS = wordSet(`
  number code pin passcode password zip zipcode postcode extension press dial enter account id ssn cvv reference serial
  confirmation plate card digits
`);

/** These may stand between a label and its number. */
const LINKS = wordSet("is was are it's be that's ending ends in with as");

/** A number before one of these is a measurement. */
export const MEASURES = wordSet(`
  degrees cent cents pence kilometers kilometres meters metres centimeters centimetres millimeters millimetres kilograms
  kilos grams milligrams liters litres milliliters millilitres ounces pounds volts watts hertz megabytes gigabytes terabytes
`);

/** The number before one of these counts them, and so is no part of a time or a code: "ten fifteen minutes". */
export const COUNTED = wordSet(`
  second seconds minute minutes hour hours day days week weeks month months year years times people percent
  dollar dollars euro euros cent cents pound pounds mile miles foot feet inch inches yards acres tons gallons micrograms units
  calories points pages fahrenheit celsius
`);

export const MONTHS = wordSet('january february march april may june july august september october november december');
export const WEEKDAYS = wordSet('monday tuesday wednesday thursday friday saturday sunday');

/** These are never a name. */
export const FUNCTION_WORDS = wordSet(`
  a an the and or but if that this to of in on at for with is was are were has had have do does did can could would said
  i you he she it we they me my your his her what who where when why how not no please i'm you're it's don't mister missus
  us them him our their its from by as so be been than then these those there here just also
`);

export const DETERMINERS = wordSet('the this that these those my your his her its our their');

/** These are not what a number counts either. */
const ADVERBIALS = wordSet(`
  after before during until till since about over under into through up down out off per each every now again too only
  today tomorrow yesterday tonight last next always sometimes perhaps yes thanks plus minus versus because while will
`);

/** These are measured in whole numbers, which are often said in pairs: "one forty". */
export const QUANTITIES = wordSet(`
  pressure sugar glucose cholesterol pulse weight weigh weighs weighed temperature oven bake baked roast preheat speed dose
`);

const PRICE_CUES = wordSet(`
  cost costs costing price prices priced pay pays paid paying sell sells selling sold sale buy bought charge charges charged
  owe owes worth fee fare rent total bill much spend spent stock shares trading
`);
const BEFORE_PRICE = wordSet("is was are were be it's that's for at to from of me you us only just about around");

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

export function isContentWord(word: string): boolean {
  return word !== '' && !FUNCTION_WORDS.has(word) && !ADVERBIALS.has(word);
}

/** By its look alone. */
export function isPluralNoun(word: string): boolean {
  return isContentWord(word) && /([^su']s|^people|men|^children)$/.test(word);
}

export function isYearCued(cursor: Cursor): boolean {
  return /^(in|year|since|of)$/.test(cursor.at(-1));
}

/** Whether the number from the cursor up to `end` may be a price, though no currency is named. */
export function isPriced(cursor: Cursor, end: number): boolean {
  const [previous, next] = [cursor.at(-1), cursor.at(end)];
  if (/^(per|each|apiece)$/.test(next) || (/^an?$/.test(next) && isRateUnit(cursor.at(end + 1)))) return true;
  return PRICE_CUES.has(previous) || (BEFORE_PRICE.has(previous) && cursor.recalls(PRICE_CUES, 4));
}

function isRateUnit(word: string): boolean {
  return COUNTED.has(`${word}s`) || MEASURES.has(`${word}s`) || /^(share|piece|head|night|person|dozen)$/.test(word);
}

/** Whether the number from the cursor up to `end` is a half of "one twenty over eighty". */
export function isOver(cursor: Cursor, end: number): boolean {
  if (cursor.at(-1) === 'over') return /^\d+$/.test(cursor.form(-2).core);
  return cursor.word(end) === 'over' && /^(one|\w+ty)$/.test(cursor.at(end + 1));
}

/** Of a word that `isCounted`. A singular after a number is part of a compound: "ten minute breaks". */
export function isPlural(word: string): boolean {
  return /(s|feet|people|fahrenheit)$/.test(word);
}

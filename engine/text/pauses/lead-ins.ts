import { wordSet } from '../itn/forms.js';

/**
 * Articles, prepositions and conjunctions that hardly ever end a sentence, and that are no names, in some of the
 * languages that have no language model here. German's "ein" and "auf" end verbs, and its "das" is a pronoun too.
 */
const LEAD_INS = new Map([
  ['de', wordSet('des eines im am zum zur vom beim ins für von bei gegen und oder dass weil sondern wenn ob')],
  ['es', wordSet('el la los las un una unos unas del al de en con por para sin su sus y o que pero porque aunque')],
  ['fr', wordSet('les des du au aux de à en dans sur par chez ses leurs cette ces et ou que mais parce')],
  ['it', wordSet('il lo la i gli le un una del della dei delle al alla nel nella di da in con per tra e o che ma')],
  ['nl', wordSet('de een des en of omdat want zodat terwijl naar')],
  ['pt', wordSet('o a os as do da dos das no na nos nas ao pelo pela de em com por para sem e ou que mas porque')],
]);

export function isLeadIn(word: string, language = ''): boolean {
  return LEAD_INS.get(language)?.has(word) ?? false;
}

/** What the last words of English say about whether more will follow. */
import { HESITATIONS } from './hesitations.js';
import { wordSet } from './itn/forms.js';
import { isMidReadOut } from './itn/read-out.js';

/** Hardly any sentence ends in one of these, whatever mark the decoder gives it. */
export const LEAD_INS = wordSet(`
  a an the my your our their its and or but because if than although unless whether whereas i i'm i've i'd i'll
  we're they're it's there's
`);

/** Someone who says no more than this has taken note, and is about to go on. A "yes" or a "no" is an answer. */
const OPENERS = wordSet('okay ok alright all right well so now and oh');

/** Whether the speaker has broken off: in a phrase, a hesitation, a number or a spelling. */
export function breaksOff(words: readonly string[]): boolean {
  const last = words.at(-1) ?? '';
  return LEAD_INS.has(last) || HESITATIONS.has(last) || isMidReadOut(words);
}

export function isOpener(words: readonly string[]): boolean {
  return words.every((word) => OPENERS.has(word) || HESITATIONS.has(word));
}

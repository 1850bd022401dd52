/** "Dot com" and its like are nouns too, and the word before them is then no name: "a failed dot com", "the dot com boom". */
import { DETERMINERS, isContentWord } from './cues.js';
import type { Cursor } from './cursor.js';
import { wordSet } from './forms.js';

const NOUNS = wordSet('com coms org net gov edu');
const QUANTIFIERS = wordSet('a an another any every each some no several many most few other such both');
/** None of these is a well-known host's name. */
const ADJECTIVES = wordSet(`
  big small little large huge tiny new old young early late former first last next great hot major failed failing defunct
  struggling successful famous typical classic original whole entire biggest largest nineties senior junior
`);
/** These speak of the trade, or of the .NET framework. */
const AFTER_NOUN = wordSet(`
  boom bubble bust crash collapse craze mania era days age company companies firm firms startup startups start business
  businesses stocks millionaire millionaires billionaire entrepreneur entrepreneurs domain domains developer developers
  framework core
`);
/** "An amazon dot com gift card". */
const AFTER_ADDRESS = wordSet('address account email link page site website gift order review customer user');

/** Whether such a noun follows the word at the cursor. */
export function isBeforeDotNoun(cursor: Cursor): boolean {
  if (cursor.word(1) !== 'dot' || !NOUNS.has(cursor.word(2)) || /^(dot|slash|forward)$/.test(cursor.word(3)))
    return false;
  const [previous, word, next] = [cursor.at(-1), cursor.word(0), cursor.at(3)];
  if (QUANTIFIERS.has(word) || ADJECTIVES.has(word) || AFTER_NOUN.has(next) || cursor.word(2) === 'coms') return true;
  if (!isContentWord(word)) return true;
  if (AFTER_ADDRESS.has(next)) return false;
  const hasArticle = QUANTIFIERS.has(previous) || (DETERMINERS.has(previous) && previous !== 'that');
  return hasArticle || (ADJECTIVES.has(previous) && QUANTIFIERS.has(cursor.at(-2)));
}

/** E-mail addresses and URLs. */
import { type Part, readLetters } from './codes.js';
import { FUNCTION_WORDS } from './cues.js';
import type { Cursor } from './cursor.js';
import { keepSpoken } from './decoder-forms.js';
import { digitsOf, endOf, mayStartGroup, readGroups } from './digit-groups.js';
import { isBeforeDotNoun } from './dot-nouns.js';
import { type Rewriting, wordSet } from './forms.js';

/** These end a host name wherever they follow "dot". Any short word does after "www", or in an e-mail address. */
const ENDINGS = wordSet(`
  com org net edu gov mil int io ai co uk ca de fr au nz jp cn ru br es nl eu ch se tv fm info biz dev app xyz tech
`);
const MAIL_HOSTS = wordSet('gmail googlemail yahoo outlook hotmail icloud aol msn live proton protonmail comcast');
const MAIL_CUES = wordSet('email emailed mail address write send sent contact reach cc forward');
/** These stand before an address, and are no part of it: "look at example dot com". */
const NOT_NAMES = wordSet(`
  look looking looked work works working worked shop available online free now today more out up over found visit try see
  check open use called named like go find email mail write send reach website site address account order buy apply
`);
const JOINERS: ReadonlyMap<string, string> = new Map([
  ['dash', '-'],
  ['hyphen', '-'],
  ['underscore', '_'],
]);
const SEPARATORS = wordSet('at dot slash colon');
/** Where it is clear that a name starts, it may have this many words: "big blue company". */
const MAX_NAME_WORDS = 3;
const MAX_ADDRESS_WORDS = 80;

export function writeAddress(cursor: Cursor): Rewriting | Rewriting[] | undefined {
  if (isBeforeDotNoun(cursor)) return keepSpoken(cursor, 1);
  const address = readMailAddress(cursor) ?? readUrl(cursor);
  return address && { text: address.text, length: address.end, isAddress: true };
}

function readMailAddress(cursor: Cursor): Part | undefined {
  const isLed = /^(is|it's|to|at)$/.test(cursor.word(-1));
  const isCued = cursor.recalls(MAIL_CUES);
  const first = startsName(cursor) ? readName(cursor, 0, isLed && isCued ? MAX_NAME_WORDS : 1) : undefined;
  const user = first && readDotted(cursor, first);
  const host = user && cursor.word(user.end) === 'at' ? readHost(cursor, user.end + 1, true) : undefined;
  if (!user || !host || host.text.startsWith('www.')) return undefined;
  // "An intern at a small dot com".
  if (cursor.word(user.end + 1) === 'a' && cursor.word(user.end + 2).length > 1) return undefined;
  // Otherwise it is more likely "details at example.com".
  const isMail =
    MAIL_HOSTS.has(host.text.split('.')[0]) ||
    user.end > 1 ||
    isCued ||
    cursor.startsSentence ||
    (isLed && cursor.word(-1) !== 'to');
  return isMail ? { ...host, text: `${user.text}@${host.text}` } : undefined;
}

function readUrl(cursor: Cursor): Part | undefined {
  const scheme = readScheme(cursor);
  if (!scheme && !startsName(cursor)) return undefined;
  let url = readHost(cursor, scheme?.end ?? 0, scheme !== undefined);
  while (url && url.end < MAX_ADDRESS_WORDS) {
    const slashEnd = afterSlash(cursor, url.end);
    const name = slashEnd && readName(cursor, slashEnd, 1, true);
    if (!name) break;
    const segment = readDotted(cursor, name);
    url = { ...segment, text: `${url.text}/${segment.text}` };
  }
  return url && { ...url, text: (scheme?.text ?? '') + url.text };
}

function readScheme(cursor: Cursor): Part | undefined {
  const word = cursor.word(0);
  const name = word === 'h' ? readLetters(cursor, 0) : { text: word, start: 0, end: 1 };
  if (!name || !/^https?$/.test(name.text) || cursor.word(name.end) !== 'colon') return undefined;
  const first = cursor.word(name.end + 1) === 'double' ? name.end + 2 : afterSlash(cursor, name.end + 1);
  const end = first && afterSlash(cursor, first);
  return end ? { text: `${name.text}://`, start: 0, end } : undefined;
}

function afterSlash(cursor: Cursor, offset: number): number | undefined {
  const place = offset + Number(cursor.word(offset) === 'forward');
  return cursor.word(place) === 'slash' ? place + 1 : undefined;
}

/** The longest run of names with dots between them that ends as a host name does. */
function readHost(cursor: Cursor, start: number, isLed: boolean): Part | undefined {
  let host: Part | undefined;
  let names = readName(cursor, start, isLed ? MAX_NAME_WORDS : 1);
  const isSure = isLed || names?.text === 'www';
  while (names && cursor.word(names.end) === 'dot' && names.end < MAX_ADDRESS_WORDS) {
    const ending = readEnding(cursor, names.end + 1, isSure && names.text !== 'www');
    if (ending) host = { ...ending, text: `${names.text}.${ending.text}` };
    const next = readName(cursor, names.end + 1, isSure && !ending ? MAX_NAME_WORDS : 1, isSure);
    names = next && { ...next, text: `${names.text}.${next.text}` };
  }
  return host;
}

function readEnding(cursor: Cursor, start: number, isSure: boolean): Part | undefined {
  const letters = readLetters(cursor, start);
  if (letters)
    return /^[a-z]{2,4}$/.test(letters.text) && (isSure || start > 2 || ENDINGS.has(letters.text))
      ? letters
      : undefined;
  const word = cursor.word(start);
  const isEnding = ENDINGS.has(word) || (isSure && /^[a-z]{2,3}$/.test(word) && !mayStartGroup(word));
  return isEnding ? { text: word, start, end: start + 1 } : undefined;
}

function readDotted(cursor: Cursor, first: Part): Part {
  let dotted = first;
  while (cursor.word(dotted.end) === 'dot' && dotted.end < MAX_ADDRESS_WORDS) {
    const next = readName(cursor, dotted.end + 1, 1, true);
    if (!next) break;
    dotted = { ...next, text: `${dotted.text}.${next.text}` };
  }
  return dotted;
}

/** "A" and "I" before a word are words themselves: "a gmail dot com address". */
function startsName(cursor: Cursor): boolean {
  const word = cursor.word(0);
  if (word !== 'a' && word !== 'i') return !FUNCTION_WORDS.has(word) && !NOT_NAMES.has(word);
  const next = cursor.word(1);
  return next.length === 1 || SEPARATORS.has(next) || mayStartGroup(next);
}

/** Letters, digits and at most `maxWords` other words in a row, and more such runs after a dash. */
function readName(cursor: Cursor, start: number, maxWords: number, takesAnyWord = false): Part | undefined {
  let [text, end, words] = ['', start, 0];
  while (end < MAX_ADDRESS_WORDS) {
    const word = cursor.word(end);
    const joiner = text === '' ? undefined : JOINERS.get(word);
    const isFirst = text === '' || /[-_]$/.test(text);
    const groups = word === 'o' && !/\d$/.test(text) ? [] : readGroups(cursor, end);
    const letters = groups.length > 0 || words >= maxWords ? undefined : readLetters(cursor, end);
    if (joiner) [text, end, words] = [text + joiner, end + 1, 0];
    else if (groups.length > 0) [text, end] = [text + digitsOf(groups), endOf(groups)];
    else if (letters) [text, end] = [text + letters.text, letters.end];
    else if (words >= maxWords || !isNameWord(word, isFirst && (takesAnyWord || text !== ''))) break;
    else if (!isFirst && cursor.markBefore(end)) break;
    else [text, end, words] = [text + word, end + 1, words + 1];
  }
  return /[a-z\d]$/.test(text) ? { text, start, end } : undefined;
}

function isNameWord(word: string, mayBeAny: boolean): boolean {
  return /^[a-z]+$/.test(word) && !SEPARATORS.has(word) && (mayBeAny || !FUNCTION_WORDS.has(word));
}

/** Whisper's prompt is free text: a list of terms, or a passage in the style that is wanted. */

const MAX_TERMS = 200;
/** An item of a list has no more words than this. */
const MAX_TERM_WORDS = 4;
const LEAST_LIST_ITEMS = 2;

const NAME = String.raw`[\p{L}\d]*[\p{Lu}][\p{L}\d]*(?:['’&.+-][\p{L}\d]+)*`;
/** As in "l'Élysée", which a transcript has as one word. */
const ELIDED_WORD = String.raw`(?:\p{Ll}{1,4}['’](?=\p{Lu}))?`;
/** Words with a capital, in a row. */
const NAMES = new RegExp(String.raw`(?<![\p{L}\d'’])${ELIDED_WORD}${NAME}(?: ${NAME}){0,${MAX_TERM_WORDS - 1}}`, 'gu');
/** Its capital may be only that of a sentence's start. */
const PLAIN_FIRST_WORD = /^\p{Lu}[\p{Ll}'’]*(?![\p{L}\d-])/u;
/** English and German give these a capital, though they are no names. */
const PRONOUN = /^(I(['’]\p{L}+)?|Sie|Ihnen|Ihr(e[mnrs]?)?)$/u;
const SENTENCE_BREAK = /(?<=[.?!])\s+|[:\n]/;
/** It looks like a semicolon, and is mostly typed as one. */
const GREEK_QUESTION_MARK = /(?<=\p{Script=Greek});(?=\s|$)/gu;
/** These would hide that a word is its sentence's first, or become part of a term. */
const OUTER_MARKS = /[¿¡„]|(?<!\S)[«»] ?(?=[\p{L}\d¿¡])| (?=[?!:])|[«»]|(?<=\S)“/gu;

/** The terms that a prompt is there to spell: the items of a list, and the names in a passage. */
export function termsOfPrompt(given: string): string[] {
  const prompt = given.normalize().replace(GREEK_QUESTION_MARK, '?').replace(OUTER_MARKS, '');
  const terms = prompt.split(SENTENCE_BREAK).flatMap((sentence) => termsOfSentence(sentence.trim(), prompt));
  return [...new Set(terms.filter((term) => term !== '' && !PRONOUN.test(term)))].slice(0, MAX_TERMS);
}

function termsOfSentence(sentence: string, prompt: string): string[] {
  const items = sentence.replace(/[.?!]+$/, '').split(/\s*[,;]\s*(?:and )?/);
  const areShort = items.every((item) => item.split(/\s+/).length <= MAX_TERM_WORDS);
  const isClosed = /[.?!]$/.test(sentence);
  const isLabel = prompt.includes(`${sentence}:`);
  // "Umm, let me think." is no list, and "Zorblax, Meeturz." is one.
  const areNames = items.every((item) => /^\S*[\p{Lu}\d]/u.test(item));
  const isList = areShort && (items.length >= LEAST_LIST_ITEMS ? areNames || !isClosed : !isClosed && !isLabel);
  if (isList) return items;
  const isLoneName = items.length === 1 && !isLabel && sentence.match(NAMES)?.[0] === items[0];
  return isLoneName ? items : (sentence.replace(PLAIN_FIRST_WORD, '').match(NAMES) ?? []);
}

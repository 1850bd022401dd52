import type { DecodedWord } from '../../../decoding/n-best-graph.js';
import { endsSentence, formOf, startOfForm } from '../../../text/itn/forms.js';
import { capitalize, START_TOKEN, type Tokenizer } from '../../../text/tokenizer.js';
import type { Written } from '../alignment/spoken-paths.js';
import type { Spellings } from './spellings.js';

/** What the decoder is made to read before it may choose. */
export function forcedTokens(tokenizer: Tokenizer, prefix: readonly DecodedWord[]): number[] {
  // The window may start among words that are written as one, and so without their writing.
  const firstWritten = prefix.findIndex(({ written }) => written !== '');
  const texts = prefix
    .map(({ word, written = word }, index) => (index < firstWritten || firstWritten < 0 ? word : written))
    .filter((text) => text !== '');
  // The decoder has learnt from whole sentences: after a start in lower case, it would leave capitals out.
  const sentence = texts.map((text, index) => (index === 0 ? capitalize(text) : text));
  return [START_TOKEN, ...sentence.flatMap((text) => tokenizer.encodeWord(text))];
}

/** The prefix, with the punctuation that a text puts after it if it has none yet. */
export function punctuate(prefix: readonly DecodedWord[], text: Written): readonly DecodedWord[] {
  let first = text;
  while (first.before) first = first.before;
  const last = prefix.at(-1);
  const written = last?.written ?? last?.word ?? '';
  if (!last || first.text === '' || !/[\p{L}\d]$/u.test(written)) return prefix;
  return prefix.with(-1, { ...last, written: written + first.text });
}

/** For a prefix that can gain no stop: if it has none, the word after it keeps a capital only as a name. */
export function goOnFrom(prefix: readonly DecodedWord[], words: DecodedWord[], spellings: Spellings): DecodedWord[] {
  const next = words[prefix.length];
  if (prefix.length === 0 || !next || endsSentence(formOf(prefix[startOfForm(prefix, prefix.length - 1)])))
    return words;
  if (formOf(next).core !== capitalize(next.word) || spellings.usual(next.word).text !== next.word) return words;
  const { written: capitalized = '', ...spoken } = next;
  const written = capitalized.toLowerCase();
  return words.with(prefix.length, written === next.word ? spoken : { ...spoken, written });
}

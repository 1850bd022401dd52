import { formOf, type Writable, wordSet } from './itn/forms.js';

/** With no article before it, such a title is followed by a name. After other words it may be a form of address. */
const TITLES = wordSet('mister missus doctor professor senator reverend');
const BEFORE_NAME = wordSet(
  'for to with from by of at and or whether that if is was ask asked see saw meet met call called',
);

export function endsInTitle(words: readonly Writable[]): boolean {
  const [before, last] = words.slice(-2);
  return last !== undefined && TITLES.has(last.word) && BEFORE_NAME.has(before.word) && !formOf(before).closing;
}

import type { Utterance } from '../messages.js';

type Spoken = Pick<Utterance, 'language' | 'words'>;

/** The languages of some utterances, each with its count of words, the commonest first. */
export function countLanguages(utterances: readonly Spoken[]): [code: string, wordCount: number][] {
  const counts = new Map<string, number>();
  for (const { language, words } of utterances) {
    if (language) counts.set(language, (counts.get(language) ?? 0) + words.length);
  }
  return [...counts].sort(([, one], [, other]) => other - one);
}

/** The field that names the commonest, if any is known. */
export function commonestLanguage(utterances: readonly Spoken[]): { language?: string } {
  const [first] = countLanguages(utterances);
  return first ? { language: first[0] } : {};
}

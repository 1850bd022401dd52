import { ENGLISH_CODE } from '../engine/text/languages.js';

export interface WordErrors {
  referenceWords: number;
  substitutions: number;
  deletions: number;
  insertions: number;
}

const SPELLED_OUT = new Map([
  ['mr', ['mister']],
  ['mrs', ['missus']],
  ['ok', ['okay']],
  ['alright', ['all', 'right']],
  ['gonna', ['going', 'to']],
  ['wanna', ['want', 'to']],
]);
/** "Uh", "um", "hmm", "mhm" and "mm", however long. Transcribers write down only some of them. */
const FILLER = /^(u+h+|u+h*m+|m*h+m+|mm+)$/;
const WORD = /[\p{L}\p{N}]+(?:'\p{L}+)*/gu;

/**
 * Lower case, hyphens as spaces, only letters and apostrophes. English has no fillers, and one spelling where there are
 * two. Other languages keep any digits that could not be spelled out.
 */
export function scoredWords(text: string, language = ENGLISH_CODE): string[] {
  if (language !== ENGLISH_CODE) return text.normalize().toLowerCase().replaceAll('’', "'").match(WORD) ?? [];
  const plain = text
    .toLowerCase()
    .replaceAll('-', ' ')
    .replace(/[^\p{L}'\s]/gu, '');
  return (plain.match(/\S+/g) ?? [])
    .filter((word) => !FILLER.test(word))
    .flatMap((word) => SPELLED_OUT.get(word) ?? word);
}

/**
 * The fewest edits that turn one list of words into another, with as few insertions as that allows:
 * for each word of `hypothesis`, the index of the one that it stands for in `reference`, if any.
 */
export function alignWords(reference: readonly string[], hypothesis: readonly string[]): (number | undefined)[] {
  // One number holds a path's edits and, below them, its insertions.
  const edit = hypothesis.length + 1;
  const insertion = edit + 1;
  const changeCost = (row: number, column: number): number =>
    reference[row - 1] === hypothesis[column - 1] ? 0 : edit;
  const costs = [Uint32Array.from({ length: edit }, (_, count) => count * insertion)];
  for (let row = 1; row <= reference.length; row++) {
    const [above, current] = [costs[row - 1], new Uint32Array(edit).fill(row * edit)];
    for (let column = 1; column < edit; column++) {
      const aligned = above[column - 1] + changeCost(row, column);
      current[column] = Math.min(aligned, above[column] + edit, current[column - 1] + insertion);
    }
    costs.push(current);
  }
  const partners = new Array<number | undefined>(hypothesis.length).fill(undefined);
  for (let row = reference.length, column = hypothesis.length; row > 0 && column > 0; ) {
    if (costs[row][column] === costs[row - 1][column - 1] + changeCost(row, column)) partners[--column] = --row;
    else if (costs[row][column] === costs[row - 1][column] + edit) row--;
    else column--;
  }
  return partners;
}

export function countWordErrors(referenceText: string, hypothesisText: string, language?: string): WordErrors {
  const reference = scoredWords(referenceText, language);
  const hypothesis = scoredWords(hypothesisText, language);
  const partners = alignWords(reference, hypothesis);
  const insertions = partners.filter((partner) => partner === undefined).length;
  const deletions = insertions + reference.length - hypothesis.length;
  const substitutions = partners.filter(
    (partner, index) => partner !== undefined && reference[partner] !== hypothesis[index],
  ).length;
  return { referenceWords: reference.length, substitutions, deletions, insertions };
}

export interface WordErrors {
  referenceWords: number;
  substitutions: number;
  deletions: number;
  insertions: number;
}

const SPELLED_OUT = new Map([
  ['mr', 'mister'],
  ['mrs', 'missus'],
]);

/** Lower case, hyphens as spaces, only letters and apostrophes, and "mr" and "mrs" spelled out. */
export function scoredWords(text: string): string[] {
  const plain = text
    .toLowerCase()
    .replaceAll('-', ' ')
    .replace(/[^\p{L}'\s]/gu, '');
  return (plain.match(/\S+/g) ?? []).map((word) => SPELLED_OUT.get(word) ?? word);
}

/** The fewest edits that turn the reference into the hypothesis. */
export function countWordErrors(referenceText: string, hypothesisText: string): WordErrors {
  const reference = scoredWords(referenceText);
  const hypothesis = scoredWords(hypothesisText);
  // One number holds a path's edits and, below them, its insertions; the rest follows from the two lengths.
  const edit = hypothesis.length + 1;
  const insertion = edit + 1;
  const costs = Float64Array.from({ length: hypothesis.length + 1 }, (_, count) => count * insertion);
  for (const word of reference) {
    let diagonal = costs[0];
    costs[0] += edit;
    for (let column = 1; column < costs.length; column++) {
      const aligned = diagonal + (word === hypothesis[column - 1] ? 0 : edit);
      diagonal = costs[column];
      costs[column] = Math.min(aligned, diagonal + edit, costs[column - 1] + insertion);
    }
  }
  const cost = costs[hypothesis.length];
  const insertions = cost % edit;
  const deletions = insertions + reference.length - hypothesis.length;
  const substitutions = Math.floor(cost / edit) - insertions - deletions;
  return { referenceWords: reference.length, substitutions, deletions, insertions };
}

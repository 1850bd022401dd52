import { seededRandom } from '../random.js';
import { alignWords, scoredWords } from '../word-errors.js';
import { findRareWords } from './rare-words.js';
import { recognise, type Trial } from './trial.js';

const DISTRACTORS = 100;

/** An inserted word counts as an error on the rest, even if it is a boosted one. */
function countErrors(
  reference: string[],
  hypothesis: string[],
  isRare: (word: string) => boolean,
): { rare: number; rest: number } {
  const partners = alignWords(reference, hypothesis);
  const right = new Set(
    partners.filter((partner, at) => partner !== undefined && reference[partner] === hypothesis[at]),
  );
  const wrong = reference.filter((_, index) => !right.has(index));
  const rare = wrong.filter(isRare).length;
  return { rare, rest: wrong.length - rare + partners.filter((partner) => partner === undefined).length };
}

export const measureBoosts: Trial = async (setting) => {
  const wordsOf = (text: string): string[] => scoredWords(text, setting.language);
  const references = setting.recordings.map(({ text }) => wordsOf(text));
  const { isRare, all } = await findRareWords(setting, references);
  const random = seededRandom();
  const distractor = (): string => all[Math.floor(random() * all.length)];
  const lists = new Map(
    setting.recordings.map((recording, index) => [
      recording,
      [...new Set([...references[index].filter(isRare), ...Array.from({ length: DISTRACTORS }, distractor)])].sort(),
    ]),
  );
  const rareCount = references.flat().filter(isRare).length;
  const restCount = references.flat().length - rareCount;
  const figures: Record<string, number> = { 'rare words': rareCount, 'other words': restCount };
  for (const label of ['plain', 'boosted']) {
    const texts = await recognise(setting, (recording) => (label === 'plain' ? {} : { boost: lists.get(recording) }));
    const counts = texts.map((text, index) => countErrors(references[index], wordsOf(text), isRare));
    figures[`${label}: errors on rare words, %`] = (100 * counts.reduce((sum, { rare }) => sum + rare, 0)) / rareCount;
    figures[`${label}: errors on the rest, %`] = (100 * counts.reduce((sum, { rest }) => sum + rest, 0)) / restCount;
  }
  return figures;
};

/** Puts the user's corrections into a take's words. */
import type { Word } from '../../index.js';
import { commonestLanguage } from '../../output/languages.js';
import type { Transcript } from '../../output/transcript.js';
import { textOf, unpunctuated } from '../../output/written-words.js';
import { shiftSeconds } from '../../timeline.js';
import { rivalsOf } from '../candidates.js';
import { sketchAt } from './sketches.js';
import type { Take } from './take.js';

const MAX_ALTERNATIVES = 5;
const PRONOUN_I = /^i(?=$|')/i;

export function spokenForm(written: string): string {
  return (unpunctuated(written) || written).toLowerCase();
}

/** The word at `index`, and those that are written as one with it. */
function groupAt(words: readonly Word[], index: number): Word[] {
  let end = index + 1;
  while (words[end]?.written === '') end++;
  return words.slice(index, end);
}

/** Several typed words share the time of what they replace, so that a subtitle can break between them. */
function replacement(group: readonly Word[], text: string): Word[] {
  const pieces = text.match(/\S+/g) ?? [];
  const [{ start }] = group;
  const timeAt = (place: number): number =>
    shiftSeconds(start, ((group[group.length - 1].end - start) * place) / pieces.length);
  return pieces.map((written, place) => {
    return {
      ...group[0],
      word: spokenForm(written),
      written,
      start: timeAt(place),
      end: timeAt(place + 1),
      confidence: 1,
    };
  });
}

/** All that the page shows of a take, with its fillers. */
export function transcriptOf(take: Take): Transcript {
  let first = 0;
  const corrected = take.passages.map((passage) => {
    const words = passage.words.flatMap((word, place) => {
      if (place > 0 && word.written === '') return [];
      const [group, text] = [groupAt(passage.words, place), take.corrections.get(first + place)];
      return text === undefined ? group : replacement(group, text);
    });
    first += passage.words.length;
    return { ...passage, text: textOf(words), words };
  });
  const utterances = corrected.filter(({ words }) => words.length > 0);
  return {
    text: utterances.map(({ text }) => text).join(' '),
    ...commonestLanguage(utterances),
    words: utterances.flatMap(({ words }) => words),
    utterances,
    ...(take.names.size > 0 && { speakerNames: take.speakerNames }),
    warnings: take.head.warnings,
    vocabulary: take.head.vocabulary,
  };
}

/** What else may have been said in place of the written word at `index`, as spoken, likeliest first. */
export function alternativesAt(take: Take, index: number): string[] {
  const group = groupAt(
    take.passages.flatMap(({ words }) => words),
    index,
  );
  const spoken = group.map(({ word }) => word);
  const alternatives = group.flatMap((word, place) =>
    rivalsOf(word, sketchAt(take.sketches, word)?.candidates ?? []).map((rival) => spoken.with(place, rival).join(' ')),
  );
  return alternatives.slice(0, MAX_ALTERNATIVES);
}

/** An alternative with the marks and the capital of the written word that it replaces. */
export function spelledLike(written: string, alternative: string, startsSentence: boolean): string {
  const core = unpunctuated(written);
  const hasCapital = startsSentence || (/^\p{Lu}/u.test(core) && !PRONOUN_I.test(core));
  const isCapital = hasCapital || /^i'/.test(alternative) || alternative === 'i';
  const spelled = isCapital ? alternative.replace(/^./u, (letter) => letter.toUpperCase()) : alternative;
  return written.replace(core, () => spelled);
}

import { expect, it } from 'vitest';
import type { Utterance } from '../../clients/messages.js';
import { srtWriter } from '../../clients/output/subtitles.js';
import { writeAll } from '../../clients/output/text.js';
import { decoded } from '../engine/text/itn/support.js';

const SECONDS_PER_WORD = 0.3;
const FILLER = 'we all went home very late last night and slept well until noon came round'.split(' ');

function utteranceOf(text: string, start = 0, speaker?: number): Utterance {
  const timeOf = (step: number) => start + step * SECONDS_PER_WORD;
  const words = decoded(text).map((word) => ({ ...word, start: timeOf(word.start), end: timeOf(word.end), speaker }));
  return { index: 0, text, words, speaker, alternatives: [] };
}

const linesOf = (...utterances: Utterance[]) =>
  writeAll(srtWriter(), utterances)
    .trim()
    .split('\n\n')
    .flatMap((cue) => cue.split('\n').slice(2));

it.each([
  'Dr. Green',
  'Ms. Lee',
  'Mr. and Mrs. Brown',
  'Professor Higgins',
  'Captain Hook',
  'St. Louis',
  'J. R. R. Tolkien',
  'John F. Kennedy',
  'Davis Jr.',
  'doctor green',
])('keeps %s on one line, wherever it falls', (name) => {
  for (let before = 0; before <= FILLER.length; before++) {
    for (const after of [1, 4, 7, 12]) {
      const text = [...FILLER.slice(0, before), name, ...FILLER.slice(-after)].join(' ');
      const lines = linesOf(utteranceOf(text, 0, after === 7 ? 0 : undefined));
      expect(
        lines.some((line) => line.includes(name)),
        lines.join('|'),
      ).toBe(true);
    }
  }
});

it('joins a title with the name that follows a pause', () => {
  const lines = linesOf(utteranceOf('We walked over and asked for Dr.'), utteranceOf('Green, who had gone.', 3.5));
  expect(lines.join('|')).toContain('Dr. Green');
});

it.each([
  ['We had to go and see the doctor.', 'Green leaves were on all the trees.'],
  ['They have a new house on Elm Dr.(drive)', 'Mary lives next door to them now.'],
  ['So we will have to go with plan B.', 'Then we can all go home again.'],
])('still ends a line after "%s"', (first, second) => {
  expect(linesOf(utteranceOf(`${first} ${second}`))).toEqual([first.replace('(drive)', ''), second]);
});

function inLanguage(language: string, text: string): Utterance {
  const words = text.split(' ').map((written, index) => ({
    word: written.toLowerCase().replace(/\p{P}/gu, ''),
    written,
    start: index * SECONDS_PER_WORD,
    end: (index + 1) * SECONDS_PER_WORD,
    confidence: 1,
  }));
  return { index: 0, language, text, words, alternatives: [] };
}

it('counts a letter with its accents as one character', () => {
  const full = 'Él comió allá más rápido según él creía él'.normalize('NFD');
  expect(linesOf(inLanguage('es', full))).toEqual([full]);
  expect(linesOf(inLanguage('es', `${full}y`))).toHaveLength(2);
});

it.each([
  ['de', 'Wir fangen morgen früh an.', 'Dann sind wir alle wieder da.'],
  ['de', 'Sie rief nur: „Komm her!“', 'Aber niemand wollte hören.'],
  ['de', 'Unsere Ferien beginnen', 'am 3. Oktober dieses Jahres.'],
  ['es', 'Pero dime entonces', '¿cuándo vienes tú para nuestra casa?'],
  ['el', 'Πού πήγες χθες;', 'Σε περίμενα όλο το βράδυ στο σπίτι.'],
  ['ru', 'Он сказал: «Иди».', 'Потом наступила полная тишина вокруг.'],
])('breaks a line of %s after "%s"', (language, first, second) => {
  expect(linesOf(inLanguage(language, `${first} ${second}`))).toEqual([first, second]);
});

it('takes no word of another language for an English one', () => {
  const text = 'Gestern erzählte unser major Geschichten über alte Zeiten';
  const linesIn = (language: string) => linesOf(inLanguage(language, text));
  expect(linesIn('de')[0]).toMatch(/major$/);
  expect(linesIn('en')[0]).not.toMatch(/major$/);
});

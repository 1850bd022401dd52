/** Finds for each word of a text where it was heard, if anywhere. */
import { tidy } from '../text/characters.js';
import type { Language } from '../text/language.js';
import { wordsOf } from '../text/normalization/spoken-forms.js';
import { findAnchors } from './anchors.js';
import { type Match, matchLetters, type Spelled } from './letter-match.js';
import { keyOf } from './letters.js';
import { endsSentence, type Form } from './script.js';
import type { SketchedWord } from './sketch.js';

/** With more pairs of letters between two anchors, only so many letters at each end are compared. */
const MAX_LETTER_PAIRS = 2 ** 24;
const EDGE_LETTERS = 2000;
/** Nobody says more of what stands between two spaces. */
const MAX_FORM_LENGTH = 200;
const PAUSE_SECONDS = 0.3;
/** A word with less likeness is no evidence of where it was said. */
const LEAST_LIKENESS = 0.6;

export type HeardWord = SketchedWord & Spelled;

/** A word of the text, as it is spoken. */
export interface TextWord extends Spelled {
  readonly word: string;
  readonly form: Form;
  readonly match?: Match;
  readonly isHesitation?: boolean;
}

/** Hesitations are optional, since few people write them down. */
export function spell(words: readonly SketchedWord[], languageOf: (word: SketchedWord) => Language): HeardWord[] {
  return words.flatMap((word, index) => {
    const key = keyOf(word.word);
    const endsPhrase = (words[index + 1]?.start ?? Infinity) - word.end >= PAUSE_SECONDS;
    return key ? { ...word, key, endsPhrase, isOptional: languageOf(word).isHesitation(word.word) } : [];
  });
}

/** Each form gets at least one word. */
export function matchText(forms: readonly Form[], heard: readonly HeardWord[], language: Language): TextWord[] {
  const wordsIn = (first: number, end: number, near: string): TextWord[] =>
    forms.slice(first, end).flatMap((form, at) => read(form, forms[first + at - 1]?.written ?? '', language, near));
  const usual = forms.flatMap(({ role }, index) =>
    role === 'word' ? wordsIn(index, index + 1, '').map(({ key }, place) => ({ key, index, place })) : [],
  );
  const said = heard.flatMap(({ key, isOptional }, index) => (isOptional ? [] : { key, index }));
  const fluent = usual.filter(({ key }) => !language.isHesitation(key));
  const cuts = findAnchors(
    fluent.map(({ key }) => key),
    said.map(({ key }) => key),
  ).flatMap((anchor) => {
    const { index, place } = fluent[anchor.written];
    return place === 0 ? { form: index, heard: said[anchor.heard].index } : [];
  });
  return [{ form: 0, heard: 0 }, ...cuts].flatMap((cut, index) => {
    const next = cuts[index] ?? { form: forms.length, heard: heard.length };
    const near = heard.slice(cut.heard, next.heard);
    return matchBetweenAnchors(
      wordsIn(cut.form, next.form, ` ${near.map(({ key }) => key).join(' ')} `),
      near,
      cut.heard,
    );
  });
}

function matchBetweenAnchors(words: readonly TextWord[], heard: readonly HeardWord[], offset: number): TextWord[] {
  const isTooLong = letterCountOf(words) * letterCountOf(heard) > MAX_LETTER_PAIRS;
  const [wordPlaces, heardPlaces] = [words, heard].map((side) => (isTooLong ? edgesOf(side) : [...side.keys()]));
  const matches = matchLetters(
    wordPlaces.map((place) => words[place]),
    heardPlaces.map((place) => heard[place]),
  );
  const matched = [...words];
  for (const [index, match] of matches.entries()) {
    if (!match || match.likeness < LEAST_LIKENESS) continue;
    const first = Math.floor(match.from);
    const shift = offset + heardPlaces[first] - first;
    const place = wordPlaces[index];
    matched[place] = { ...words[place], match: { ...match, from: match.from + shift, to: match.to + shift } };
  }
  return matched;
}

function letterCountOf(words: readonly Spelled[]): number {
  return words.reduce((count, { key }) => count + key.length + 1, 0);
}

function edgesOf(words: readonly Spelled[]): number[] {
  const total = letterCountOf(words);
  let count = 0;
  return words.flatMap(({ key }, index) => {
    count += key.length + 1;
    return count <= EDGE_LETTERS || count > total - EDGE_LETTERS ? index : [];
  });
}

/** Of the ways to say a number or an abbreviation, it takes the one that is most like the words `near` it. */
function read(form: Form, previous: string, language: Language, near: string): TextWord[] {
  const pieces = form.role === 'standIn' ? [] : wordsOf(tidy(form.written.slice(0, MAX_FORM_LENGTH)));
  const parts = pieces.flatMap((piece, index) => language.spokenParts(piece, pieces[index - 1] ?? previous.trim()));
  const spoken = parts.flatMap((readings) => wordsOf(likeliest(readings, near))).filter((word) => keyOf(word));
  const endsPhrase = form.role === 'label' || endsSentence(form.written);
  if (spoken.length === 0)
    return [{ word: form.written.trim().toLowerCase(), key: '', form, endsPhrase, isOptional: true }];
  return spoken.map((word, index) => ({
    word,
    key: keyOf(word),
    form,
    endsPhrase: endsPhrase && index === spoken.length - 1,
    isOptional: form.role !== 'word',
    isHesitation: language.isHesitation(word),
  }));
}

function likeliest(readings: readonly string[], near: string): string {
  if (readings.length === 1 || near === '') return readings[0];
  const merits = readings.map((reading) => {
    const keys = wordsOf(reading).map(keyOf);
    if (near.includes(` ${keys.join(' ')} `)) return 1 + reading.length;
    return keys.length > 0 ? keys.filter((key) => near.includes(` ${key} `)).length / keys.length : 0;
  });
  return readings[merits.indexOf(Math.max(...merits))];
}

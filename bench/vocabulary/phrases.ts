import { UNKNOWN_WORD } from '../../engine/vocabulary/request.js';
import { countWordErrors } from '../word-errors.js';
import { recognise, type Trial } from './trial.js';

export const DIGITS = 'zero one two three four five six seven eight nine'.split(' ');
const LIST_LENGTH = 50;

export const measureDigits: Trial = async (setting) => {
  const texts = await recognise(setting, () => ({ phrases: DIGITS }));
  const counts = setting.recordings.map(({ text }, index) => countWordErrors(text, texts[index]));
  const errors = counts.reduce((sum, count) => sum + count.substitutions + count.deletions + count.insertions, 0);
  const words = counts.reduce((sum, count) => sum + count.referenceWords, 0);
  const unknown = texts.filter((text) => text === UNKNOWN_WORD).length;
  return { 'word errors, %': (100 * errors) / words, 'taken for [unk], %': (100 * unknown) / texts.length };
};

/** The list is every other sentence of the set's start. */
export const measurePhrases: Trial = async (setting) => {
  const sentences = [...new Set(setting.recordings.map(({ text }) => text))];
  const phrases = sentences.filter((_, index) => index % 2 === 0).slice(0, LIST_LENGTH);
  const texts = await recognise(setting, () => ({ phrases }));
  const results = setting.recordings.map(({ text }, index) => ({ said: text, heard: texts[index] }));
  const listed = results.filter(({ said }) => phrases.includes(said));
  const others = results.filter(({ said }) => !phrases.includes(said));
  return {
    'sentences on the list': listed.length,
    'wholly right, %': (100 * listed.filter(({ said, heard }) => heard === said).length) / listed.length,
    'other sentences': others.length,
    'nothing but [unk], %': (100 * others.filter(({ heard }) => /^(\[unk\] ?)+$/.test(heard)).length) / others.length,
  };
};

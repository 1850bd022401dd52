/** Speech that is nearly on a restricted session's list must not be taken for what is. */
import type { Recording } from '../speech-sets.js';
import { DIGITS } from './phrases.js';
import { recognise, type Trial } from './trial.js';

const LISTS_OF_DIGITS = [DIGITS.slice(1, 4), DIGITS.slice(4, 7), [...DIGITS.slice(7), DIGITS[0]]];

interface Outcome {
  readonly said: string;
  readonly heard: string;
  readonly phrases: readonly string[];
}

function summarise(outcomes: readonly Outcome[]): Record<string, number> {
  const listed = outcomes.filter(({ said, phrases }) => phrases.includes(said));
  const misses = outcomes.filter(({ said, phrases }) => !phrases.includes(said));
  const isTaken = ({ heard, phrases }: Outcome): boolean =>
    phrases.some((phrase) => ` ${heard} `.includes(` ${phrase} `));
  return {
    'on the list': listed.length,
    'of those, right, %': (100 * listed.filter(({ said, heard }) => heard === said).length) / listed.length,
    'near misses': misses.length,
    'of those, taken for a phrase, %': (100 * misses.filter(isTaken).length) / misses.length,
  };
}

async function tryLists(
  setting: Parameters<Trial>[0],
  listsOf: readonly ((recording: Recording) => string[])[],
): Promise<Record<string, number>> {
  const outcomes: Outcome[] = [];
  for (const listOf of listsOf) {
    const texts = await recognise(setting, (recording) => ({ phrases: listOf(recording) }));
    outcomes.push(
      ...setting.recordings.map((recording, index) => ({
        said: recording.text,
        heard: texts[index],
        phrases: listOf(recording),
      })),
    );
  }
  return summarise(outcomes);
}

/** Each digit is heard against three lists, of which one has it. */
export const measureOtherDigits: Trial = (setting) =>
  tryLists(
    setting,
    LISTS_OF_DIGITS.map((list) => () => list),
  );

/** The sentence with a word of another sentence in the place of one of its own. */
export function withChangedWord(recordings: readonly Recording[], recording: Recording): string {
  const index = recordings.indexOf(recording);
  const words = recording.text.split(' ');
  const place = index % words.length;
  const others = recordings[(index + 1) % recordings.length].text.split(' ').filter((word) => word !== words[place]);
  return words.with(place, others[index % others.length] ?? 'other').join(' ');
}

/** Each sentence is heard with itself as the list, and then with one word of it changed. */
export const measureChangedWords: Trial = (setting) =>
  tryLists(setting, [({ text }) => [text], (recording) => [withChangedWord(setting.recordings, recording)]]);

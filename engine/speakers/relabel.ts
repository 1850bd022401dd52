import type { Word } from '../text/utterance.js';
import { soundOf } from './speaker-tracker.js';
import { findTurns, type Turn } from './turns.js';
import { changeCosts, placeWords, type Unit } from './units.js';
import { type Mean, pool, voiceOf } from './voice.js';

/** The speaker of each word of a whole recording, now that the `voices` in it are known. */
export function relabel(words: readonly Word[], units: readonly Unit[], voices: readonly Mean[]): number[] {
  if (voices.length === 0) return words.map(() => 0);
  const costs = changeCosts(units, words);
  const sounds = units.map((unit, place) => ({ ...soundOf(unit), changeCost: costs[place] }));
  const voicesOf = (turns: readonly Turn[]): Mean[] =>
    [...new Set(turns.map(({ voice }) => voice))].map((own) =>
      pool(turns.filter(({ voice }) => voice === own).map(({ first, end }) => voiceOf(pool(sounds.slice(first, end))))),
    );
  // The first turns give purer voices than the live labels did.
  const turns = findTurns(sounds, voicesOf(findTurns(sounds, voices, false)), false);
  const voiceAt = turns.flatMap(({ first, end, voice }) => new Array<number>(end - first).fill(voice));
  const heard = placeWords(words, units).map((place) => voiceAt[place]);
  const order = [...new Set(heard)];
  return heard.map((voice) => order.indexOf(voice));
}

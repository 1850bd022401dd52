import type { Word } from '../text/utterance.js';
import { soundOf } from './speaker-tracker.js';
import { findTurns, type Sound, type Turn } from './turns.js';
import { changeCosts, placeWords, type Unit } from './units.js';
import { type Mean, pool, voiceOf } from './voice.js';

/** A few minutes of speech, and a few milliseconds of work. */
const PIECE_SOUNDS = 300;

/** Lets the thread's other work run, if that is due. */
export type Breather = () => Promise<void>;

/** The speaker of each word of a whole recording, now that the `voices` in it are known. */
export async function relabel(
  words: readonly Word[],
  units: readonly Unit[],
  voices: readonly Mean[],
  breathe: Breather,
): Promise<number[]> {
  if (voices.length === 0) return words.map(() => 0);
  const costs = changeCosts(units, words);
  const sounds = units.map((unit, place) => ({ ...soundOf(unit), changeCost: costs[place] }));
  const rough = await findAllTurns(sounds, voices, breathe);
  // Those turns give purer voices than the live labels did.
  const purer = [...new Set(rough.map(({ voice }) => voice))].map((own) =>
    pool(rough.filter(({ voice }) => voice === own).map(({ first, end }) => voiceOf(pool(sounds.slice(first, end))))),
  );
  const turns = await findAllTurns(sounds, purer, breathe);
  const voiceAt = turns.flatMap(({ first, end, voice }) => new Array<number>(end - first).fill(voice));
  const heard = placeWords(words, units).map((place) => voiceAt[place]);
  const order = [...new Set(heard)];
  return heard.map((voice) => order.indexOf(voice));
}

async function findAllTurns(sounds: readonly Sound[], voices: readonly Mean[], breathe: Breather): Promise<Turn[]> {
  const turns: Turn[] = [];
  for (let start = 0, stop = 0; start < sounds.length; start = stop) {
    // Pieces meet at a pause if they can, where a change of speaker is free anyway.
    stop = start + PIECE_SOUNDS;
    while (sounds[stop]?.changeCost > 0 && stop < start + 2 * PIECE_SOUNDS) stop++;
    await breathe();
    for (const { first, end, voice } of findTurns(sounds.slice(start, stop), voices, false)) {
      turns.push({ first: start + first, end: start + end, voice });
    }
  }
  return turns;
}

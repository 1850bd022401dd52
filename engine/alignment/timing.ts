/** Shares time out among words. Times are seconds. */
import type { Spelled } from './letter-match.js';
import { lengthOf, totalLength } from './letters.js';

/** At a usual pace, and at the slowest. */
const SECONDS_PER_LETTER = 0.07;
const LONGEST = { seconds: 1, perLetter: 0.15 };
const SHORTEST_SECONDS = 0.02;
/** A boundary within this share of a heard word from its edge moves there. */
export const SNAP_SHARE = 1 / 3;

export interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface Timing extends Stretch {
  readonly confidence: number;
}

/** From one place in some words to another, where 2.5 is the middle of the third. */
export function stretchOf(heard: readonly Stretch[], from: number, to: number): Stretch {
  const at = (index: number, place: number): number =>
    heard[index].start + (place - index) * (heard[index].end - heard[index].start);
  return { start: at(Math.floor(from), from), end: at(Math.max(Math.floor(from), Math.ceil(to) - 1), to) };
}

/** Words take the time of others that were heard in their place: one for one, or else by their lengths. */
export function spread(lengths: readonly number[], heard: readonly (Stretch & Spelled)[]): Stretch[] {
  if (lengths.length === heard.length) return heard.map(({ start, end }) => ({ start, end }));
  const scale = totalLength(heard) / lengths.reduce((sum, length) => sum + length, 0);
  let [from, index, letters] = [0, 0, 0];
  return lengths.map((length, place) => {
    letters += length * scale;
    for (; index < heard.length - 1 && letters >= lengthOf(heard[index].key); index++) {
      letters -= lengthOf(heard[index].key);
    }
    const exact = index + letters / lengthOf(heard[index].key);
    const edge = Math.round(exact);
    const snaps = Math.abs(edge - exact) <= SNAP_SHARE && edge > from && edge < heard.length;
    const to = place === lengths.length - 1 ? heard.length : Math.max(from, snaps ? edge : exact);
    const stretch = stretchOf(heard, from, to);
    from = to;
    return stretch;
  });
}

/** A word does not last across a pause. One that starts a sentence lies after it. */
export function shortened({ start, end }: Stretch, key: string, startsPhrase: boolean): Stretch {
  if (end - start <= LONGEST.seconds + LONGEST.perLetter * lengthOf(key)) return { start, end };
  const seconds = SECONDS_PER_LETTER * lengthOf(key);
  return startsPhrase ? { start: end - seconds, end } : { start, end: start + seconds };
}

/** Words of which nothing was heard share a gap: the first `leftCount` at its start, and the others at its end. */
export function squeeze(words: readonly Spelled[], leftCount: number, gap: Stretch): Stretch[] {
  const perLetter = Math.min(SECONDS_PER_LETTER, Math.max(0, gap.end - gap.start) / totalLength(words));
  let end = gap.start;
  return words.map(({ key }, index) => {
    const start = index === leftCount ? gap.end - perLetter * totalLength(words.slice(leftCount)) : end;
    end = start + perLetter * lengthOf(key);
    return { start, end };
  });
}

/** In whole milliseconds, with none that overlaps the next, and each at least a moment long. */
export function inOrder<Word extends Stretch>(words: readonly Word[], seconds: number): Word[] {
  const ordered = [...words];
  for (let index = words.length - 1, limit = seconds; index >= 0; index--) {
    const end = Math.min(limit, Math.max(words[index].end, words[index].start + SHORTEST_SECONDS));
    limit = Math.min(words[index].start, end - SHORTEST_SECONDS);
    ordered[index] = { ...words[index], start: limit, end };
  }
  const round = (time: number): number => Math.round(1000 * time) / 1000;
  let free = 0;
  return ordered.map((word) => {
    const start = Math.max(free, round(word.start));
    free = round(Math.max(word.end, start + SHORTEST_SECONDS));
    return { ...word, start, end: free };
  });
}

import type { Word } from './messages.js';
import { middleOf } from './timeline.js';

/**
 * By a new session's speaker, the number that the stream gave to the same voice.
 * Only the words that the session has `repeated` can tell, so it has no entry for a speaker who is not in those.
 */
export function matchSpeakers(old: readonly Word[], repeated: readonly Word[]): number[] {
  const votes = new Map<string, [heard: number, known: number, count: number]>();
  let place = 0;
  for (const word of repeated) {
    while (old[place]?.end <= middleOf(word)) place++;
    const [heard, known] = [word.speaker, old[place]?.speaker];
    if (heard === undefined || known === undefined) continue;
    const pair = `${heard} ${known}`;
    votes.set(pair, [heard, known, (votes.get(pair)?.[2] ?? 0) + 1]);
  }
  const names: number[] = [];
  for (const [heard, known] of [...votes.values()].sort((a, b) => b[2] - a[2])) {
    if (!names.includes(known)) names[heard] ??= known;
  }
  return names;
}

/** A speaker who has no name yet takes the lowest that is free. */
export function renameSpeakers(words: readonly Word[], names: readonly number[]): Word[] {
  const nameOf = (speaker: number): number => {
    const all = [...names];
    for (let own = 0, free = 0; own <= speaker; own++) {
      while (all.includes(free)) free++;
      all[own] ??= free;
    }
    return all[speaker];
  };
  return words.map((word) => (word.speaker === undefined ? word : { ...word, speaker: nameOf(word.speaker) }));
}

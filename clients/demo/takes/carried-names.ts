import type { Word } from '../../index.js';
import { middleOf } from '../../timeline.js';
import type { Take } from './take.js';

/** The take's names for the speakers of `words`, who have been numbered anew. Each name follows most of its words. */
export function carriedNames(take: Take, words: readonly Word[]): Map<number, string> {
  const old = take.passages.flatMap((passage) => passage.words);
  const pairs = new Map<string, { speaker: number; former: number; count: number }>();
  let place = 0;
  for (const word of words) {
    while (old[place]?.end <= middleOf(word)) place++;
    const [speaker, former] = [word.speaker, old[place]?.speaker];
    if (speaker === undefined || former === undefined || !take.names.has(former)) continue;
    const key = `${speaker} ${former}`;
    pairs.set(key, { speaker, former, count: (pairs.get(key)?.count ?? 0) + 1 });
  }
  const names = new Map<number, string>();
  const unplaced = new Map(take.names);
  for (const { speaker, former } of [...pairs.values()].sort((a, b) => b.count - a.count)) {
    const name = unplaced.get(former);
    if (name && !names.has(speaker)) names.set(speaker, name);
    unplaced.delete(former);
  }
  return names;
}

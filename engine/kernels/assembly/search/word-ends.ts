import { Boundary, WordEnd, WordEndRing } from './generated/layouts';

export function boundaryAt(ring: WordEndRing, boundary: i32): Boundary {
  return Boundary.at(ring.boundaries, boundary % ring.boundaryCount);
}

/** The address of the boundary's best word end; the others follow it. */
export function wordEndsAt(ring: WordEndRing, boundary: i32): usize {
  return ring.slots + (boundary % ring.boundaryCount) * ring.slotCount * WordEnd.BYTES;
}

/** Puts a word end in its rank, unless the list is full of better ones or has a better one of the same word. */
export function addWordEnd(
  ring: WordEndRing,
  boundary: i32,
  pronunciation: i32,
  history: i32,
  score: f32,
  previous: i32,
): void {
  const header = boundaryAt(ring, boundary);
  const ends = wordEndsAt(ring, boundary);
  const count = header.wordEndCount;
  if (count == ring.slotCount && WordEnd.at(ends, count - 1).score >= score) return;

  let free = 0;
  for (; free < count; free++) {
    const rival = WordEnd.at(ends, free);
    if (rival.pronunciation != pronunciation || rival.history != history) continue;
    if (rival.score >= score) return;
    break;
  }
  if (free == ring.slotCount) free--;
  else if (free == count) header.wordEndCount++;
  for (; free > 0 && WordEnd.at(ends, free - 1).score < score; free--) {
    const slot = ends + free * WordEnd.BYTES;
    v128.store(slot, v128.load(slot - WordEnd.BYTES));
  }
  const end = WordEnd.at(ends, free);
  end.pronunciation = pronunciation;
  end.history = history;
  end.score = score;
  end.previous = previous;
}

/**
 * Copies the word ends from boundary `first` to `last` into another ring, each also to the `slack` boundaries
 * on either side, since two acoustic models seldom agree on the very frame where a word ends.
 */
export function spreadWordEnds(sourceAddress: usize, targetAddress: usize, first: i32, last: i32, slack: i32): void {
  const source = WordEndRing.at(sourceAddress);
  const target = WordEndRing.at(targetAddress);
  for (let boundary = first; boundary <= last; boundary++) {
    boundaryAt(target, boundary).wordEndCount = 0;
    boundaryAt(target, boundary).gain = boundaryAt(source, boundary).gain;
    for (let near = max(first, boundary - slack); near <= min(last, boundary + slack); near++) {
      const ends = wordEndsAt(source, near);
      for (let rank = 0; rank < boundaryAt(source, near).wordEndCount; rank++) {
        const end = WordEnd.at(ends, rank);
        addWordEnd(target, boundary, end.pronunciation, end.history, end.score, end.previous);
      }
    }
  }
}

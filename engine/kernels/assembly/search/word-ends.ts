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

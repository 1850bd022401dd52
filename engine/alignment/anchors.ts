/** Finds the places where a text and the heard words surely agree, in time and memory that grow only with their length. */

/** So many equal words in a row are a seed, and an anchor is the middle of a run of so many seeds. */
const SEED_WORDS = 3;
const ANCHOR_SEEDS = 3;
/** Of the places where a text has the same seed, only so many are tried: those as far into it as the speech has come. */
const MAX_PLACES = 32;

/** A word of the text, and the heard word that it is. */
export interface Anchor {
  readonly written: number;
  readonly heard: number;
}

interface Seed extends Anchor {
  readonly before?: Seed;
}

/** They rise on both sides. */
export function findAnchors(written: readonly string[], heard: readonly string[]): Anchor[] {
  const chain = longestChain(written, heard);
  const anchors: Anchor[] = [];
  for (let first = 0, end = 1; first < chain.length; first = end++) {
    while (chain[end]?.written === chain[end - 1].written + 1 && chain[end].heard === chain[end - 1].heard + 1) end++;
    // Near its ends, a run may go on by chance into a passage that the other side lacks.
    for (let at = first + ANCHOR_SEEDS - 1; at < end; at += ANCHOR_SEEDS) {
      anchors.push({ written: chain[at].written, heard: chain[at].heard });
    }
  }
  return anchors;
}

function seedAt(keys: readonly string[], index: number): string {
  return keys.slice(index, index + SEED_WORDS).join(' ');
}

/** The most seeds that keep their order on both sides, by patience sorting. */
function longestChain(written: readonly string[], heard: readonly string[]): Seed[] {
  const placesOf = new Map<string, number[]>();
  for (let index = 0; index + SEED_WORDS <= written.length; index++) {
    const seed = seedAt(written, index);
    if (!placesOf.get(seed)?.push(index)) placesOf.set(seed, [index]);
  }
  /** For each length, the chain that ends earliest in the text. */
  const ends: Seed[] = [];
  for (let index = 0; index + SEED_WORDS <= heard.length; index++) {
    const places = placesOf.get(seedAt(heard, index)) ?? [];
    const likeliest = countBelow(places, (place) => place, (index * written.length) / heard.length);
    const first = Math.max(0, Math.min(likeliest - MAX_PLACES / 2, places.length - MAX_PLACES));
    for (const place of places.slice(first, first + MAX_PLACES).reverse()) {
      const length = countBelow(ends, (seed) => seed.written, place);
      if (ends[length]?.written !== place) ends[length] = { written: place, heard: index, before: ends[length - 1] };
    }
  }
  const chain: Seed[] = [];
  for (let seed: Seed | undefined = ends.at(-1); seed; seed = seed.before) chain.push(seed);
  return chain.reverse();
}

function countBelow<Item>(sorted: readonly Item[], placeOf: (item: Item) => number, limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (placeOf(sorted[middle]) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

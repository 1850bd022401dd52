/** Conversations among people of whom there are also other recordings. */
import { joinRecordings, trimSilence } from '../joining.js';
import { seededRandom } from '../random.js';
import type { Conversation, TrueTurn } from '../speakers/conversations.js';
import { type Recording, SAMPLE_RATE } from '../speech-sets.js';

const SAMPLE_SECONDS = 10;
const ROUNDS = 3;
const PAUSE_SECONDS = 0.4;

export interface Person {
  readonly name: string;
  /** At most `SAMPLE_SECONDS`, none of which is in `remarks`. */
  readonly sample: Recording;
  readonly remarks: readonly Recording[];
  /** Whether the sample was recorded on another occasion. */
  readonly isOtherChapter: boolean;
}

/** LibriSpeech's ids are those of the reader, the chapter and the sentence. */
function chapterOf({ id }: Recording): string {
  return /^\d+-(\d+)-\d+$/.exec(id)?.[1] ?? '';
}

function personOf(name: string, own: readonly Recording[]): Person {
  const sizeOf = (chapter: string): number => own.filter((other) => chapterOf(other) === chapter).length;
  const [longest, ...others] = [...new Set(own.map(chapterOf))].sort((a, b) => sizeOf(b) - sizeOf(a));
  const isOtherChapter = others.length > 0;
  const remarks = own.filter((other) => chapterOf(other) === longest).slice(0, ROUNDS);
  const rest = own.filter((other) => (isOtherChapter ? chapterOf(other) !== longest : !remarks.includes(other)));
  const sample = joinRecordings(name, rest);
  return {
    name,
    sample: { ...sample, samples: sample.samples.slice(0, SAMPLE_SECONDS * SAMPLE_RATE) },
    remarks: remarks.map(trimSilence),
    isOtherChapter,
  };
}

/** The speakers of a set who say enough. */
export function peopleOf(recordings: readonly Recording[]): Person[] {
  return [...new Set(recordings.map(({ speaker }) => speaker))].flatMap((name) => {
    const own = recordings.filter(({ speaker }) => speaker === name);
    return own.length > ROUNDS + 1 ? personOf(name, own) : [];
  });
}

export function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const random = seededRandom(7919 * seed);
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

/** They speak in turn, a recording each. */
export function converse(cast: readonly Person[]): Conversation {
  const parts: Recording[] = [];
  const turns: TrueTurn[] = [];
  for (let round = 0, start = 0; round < ROUNDS; round++) {
    for (const { name, remarks } of cast) {
      const remark = remarks.at(round);
      if (!remark) continue;
      const end = start + remark.samples.length / SAMPLE_RATE;
      parts.push(remark, { ...remark, samples: new Int16Array(PAUSE_SECONDS * SAMPLE_RATE) });
      turns.push({ speaker: name, start, end });
      start = end + PAUSE_SECONDS;
    }
  }
  return { ...joinRecordings(cast.map(({ name }) => name).join(), parts), turns };
}

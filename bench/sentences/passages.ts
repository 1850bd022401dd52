/** Recordings whose sentence ends are known. */
import { readFile } from 'node:fs/promises';
import type { Word } from '../../clients/index.js';
import { joinRecordings, trimSilence } from '../joining.js';
import { seededRandom } from '../random.js';
import {
  loadRecording,
  loadRecordings,
  type Recording,
  readEntries,
  SAMPLE_RATE,
  type SpeechSet,
} from '../speech-sets.js';

const LABELS = new URL('../../../bench/evaluation/sentence-ends.tsv', import.meta.url);
/** Of the pauses that are put in. Those in a sentence are as long as those between two. */
const PAUSE_SECONDS = [0.8, 2] as const;

/** After a word, a sentence ends, or may end where a comma would be as right, or goes on. */
export type Boundary = 'end' | 'possible end' | 'none';

export interface Passage extends Recording {
  /** For each word of the text. */
  readonly boundaries: readonly Boundary[];
}

type Labels = Map<string, (wordCount: number) => Boundary>;

async function readLabels(): Promise<Labels> {
  const [, ...lines] = (await readFile(LABELS, 'utf8')).trim().split('\n');
  return new Map(
    lines.map((line) => {
      const [id, ...lists] = line.split('\t');
      const [ends, possibleEnds] = lists.map((list) => list.split(',').map(Number));
      return [id, (count) => (ends.includes(count) ? 'end' : possibleEnds.includes(count) ? 'possible end' : 'none')];
    }),
  );
}

/** The set's labelled clips, with those of each speaker joined. */
export async function loadLabelled(set: SpeechSet): Promise<Passage[]> {
  const labels = await readLabels();
  const bySpeaker = new Map<string, Passage[]>();
  for (const entry of await readEntries(set)) {
    const boundaryAfter = labels.get(entry.id);
    if (!boundaryAfter) continue;
    const boundaries = entry.text.split(' ').map((_, index) => boundaryAfter(index + 1));
    const clip = { ...(await loadRecording(set, entry)), boundaries };
    bySpeaker.set(entry.speaker, [...(bySpeaker.get(entry.speaker) ?? []), clip]);
  }
  return Array.from(bySpeaker, ([speaker, clips]) => ({
    ...joinRecordings(speaker, clips),
    boundaries: clips.flatMap(({ boundaries }) => boundaries),
  }));
}

/** Takes each clip for one sentence, and joins them. Each gets a pause after it, and one between two of its words. */
export async function loadWithPauses(
  set: SpeechSet,
  every: number,
  wordsOf: (clip: Recording) => Promise<readonly Word[]>,
): Promise<Passage> {
  const random = seededRandom(set.name.length);
  const [shortest, longest] = PAUSE_SECONDS;
  const clips = await loadRecordings(set, { every, prepare: trimSilence });
  const pieces: Int16Array[] = [];
  for (const clip of clips) {
    const words = await wordsOf(clip);
    const place = 1 + Math.floor(random() * (words.length - 1));
    const cut = words.length > 1 ? Math.round((SAMPLE_RATE * (words[place - 1].end + words[place].start)) / 2) : 0;
    for (const piece of [clip.samples.subarray(0, cut), clip.samples.subarray(cut)]) {
      pieces.push(piece, new Int16Array(Math.round(SAMPLE_RATE * (shortest + random() * (longest - shortest)))));
    }
  }
  const boundariesOf = ({ text }: Recording): Boundary[] =>
    text.split(' ').map((_, index, { length }) => (index === length - 1 ? 'end' : 'none'));
  const parts = pieces.map((samples) => ({ ...clips[0], samples }));
  return {
    ...joinRecordings(set.name, parts),
    text: clips.map(({ text }) => text).join(' '),
    boundaries: clips.flatMap(boundariesOf),
  };
}

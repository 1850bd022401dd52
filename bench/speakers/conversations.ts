/** Recordings of which it is known who speaks when. */
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { joinRecordings, quietestSample, trimSilence } from '../joining.js';
import { seededRandom } from '../random.js';
import { loadRecording, type Recording, readEntries, SAMPLE_RATE, type SpeechSet } from '../speech-sets.js';

const TURN_SECONDS = [1, 15];
const PAUSE_SECONDS = [0.2, 1];
const SHARE_WITHOUT_PAUSE = 1 / 3;
const CALL_ROUNDS = 5;
const CALL_PAUSE_SECONDS = 1;

export interface TrueTurn {
  readonly speaker: string;
  readonly start: number;
  readonly end: number;
}

export interface Conversation extends Recording {
  readonly turns: readonly TrueTurn[];
}

export async function hasConversations({ folder }: SpeechSet): Promise<boolean> {
  return (await readdir(folder)).some((name) => name.endsWith('.rttm'));
}

/** The recordings of a set that have an RTTM file beside them. */
export async function loadConversations(set: SpeechSet): Promise<Conversation[]> {
  const rttmOf = (id: string): string => join(set.folder, `${id}.rttm`);
  const entries = (await readEntries(set)).filter(({ id }) => existsSync(rttmOf(id)));
  if (entries.length === 0) throw new Error(`No recording of ${set.folder} has an .rttm file.`);
  return Promise.all(
    entries.map(async (entry) => ({
      ...(await loadRecording(set, entry)),
      turns: parseRttm(await readFile(rttmOf(entry.id), 'utf8')),
    })),
  );
}

function parseRttm(text: string): TrueTurn[] {
  return text
    .split('\n')
    .map((line) => line.split(/\s+/))
    .filter(([type]) => type === 'SPEAKER')
    .map(([, , , start, seconds, , , speaker]) => ({ speaker, start: +start, end: +start + +seconds }));
}

/** All that each speaker of a set says, as one recording. */
export function bySpeaker(recordings: readonly Recording[]): Recording[] {
  const speakers = [...new Set(recordings.map(({ speaker }) => speaker))];
  return speakers.map((name) =>
    joinRecordings(name, recordings.filter(({ speaker }) => speaker === name).map(trimSilence)),
  );
}

/** Each two speakers of a set, who take turns with their recordings. */
export function spliceCalls(recordings: readonly Recording[]): Conversation[] {
  const names = [...new Set(recordings.map(({ speaker }) => speaker))];
  const speakers = names.map((name) => recordings.filter(({ speaker }) => speaker === name));
  const pairs = speakers.flatMap((second, place) => speakers.slice(0, place).map((first) => [first, second]));
  return pairs.map(([first, second]) => {
    const rounds = first.slice(0, Math.min(CALL_ROUNDS, second.length));
    const spoken = rounds.flatMap((own, round) => [own, second[round]]).map(trimSilence);
    const pause = new Int16Array(CALL_PAUSE_SECONDS * SAMPLE_RATE);
    let end = -CALL_PAUSE_SECONDS;
    const turns = spoken.map(({ speaker, samples }) => {
      const start = end + CALL_PAUSE_SECONDS;
      end = start + samples.length / SAMPLE_RATE;
      return { speaker, start, end };
    });
    const parts = spoken.flatMap((turn) => [turn, { ...turn, text: '', samples: pause }]);
    return { ...joinRecordings(`${first[0].speaker} and ${second[0].speaker}`, parts), turns };
  });
}

/** So many of the readers take turns at random, until one has no more to read. It has no text, as turns cut sentences. */
export function spliceReaders(readers: readonly Recording[], count: number, seed: number): Conversation {
  const random = seededRandom(seed);
  // The first numbers of neighbouring seeds are alike.
  for (let skipped = 0; skipped < 3; skipped++) random();
  const between = ([least, most]: number[]): number => Math.round((least + random() * (most - least)) * SAMPLE_RATE);
  const others = readers.filter(({ samples }) => samples.length > TURN_SECONDS[1] * SAMPLE_RATE);
  if (others.length < count) throw new Error(`Fewer than ${count} speakers say more than ${TURN_SECONDS[1]} s.`);
  const cast = Array.from({ length: count }, () => {
    const [reader] = others.splice(Math.floor(random() * others.length), 1);
    return { reader, position: 0 };
  });
  const parts: Recording[] = [];
  const turns: TrueTurn[] = [];
  for (let index = 0, length = 0; ; ) {
    const { reader, position } = cast[index];
    const roughEnd = position + between(TURN_SECONDS);
    if (roughEnd >= reader.samples.length) break;
    const samples = reader.samples.subarray(position, quietestSample(reader, roughEnd));
    const pause = new Int16Array(random() < SHARE_WITHOUT_PAUSE ? 0 : between(PAUSE_SECONDS));
    parts.push({ ...reader, samples }, { ...reader, samples: pause });
    turns.push({ speaker: reader.id, start: length / SAMPLE_RATE, end: (length + samples.length) / SAMPLE_RATE });
    cast[index].position += samples.length;
    length += samples.length + pause.length;
    index = turns.length < count ? turns.length : (index + 1 + Math.floor(random() * (count - 1))) % count;
  }
  return { ...joinRecordings(`${count} readers`, parts), text: '', turns };
}

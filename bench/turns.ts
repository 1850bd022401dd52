/** Where turns end, beside where 700 ms of silence would end them. */
import type { Word } from '../clients/index.js';
import { Service, type StreamOptions } from '../server/recognition/service.js';
import { type Define, median, parsePositive, printTable, type SetFlags, withSets } from './command-line.js';
import { score } from './results.js';
import { hasConversations, loadConversations, type TrueTurn } from './speakers/conversations.js';
import { bytesOf, findSets, loadRecordings, type Recording, SAMPLE_RATE, type SpeechSet } from './speech-sets.js';

const STEP_BYTES = 2 * 0.02 * SAMPLE_RATE;
/** Lets the last turn end by itself. */
const LAST_SILENCE_BYTES = 2 * 4 * SAMPLE_RATE;

type Flags = SetFlags & { threshold?: number; model?: string };
type Talk = Recording & { readonly turns?: readonly TrueTurn[] };

/** A turn as a rule has it, and how much audio the server had been given when it said so. */
interface End {
  readonly words: readonly Word[];
  readonly toldSeconds: number;
}

/** The server catches up after each step, so the delays are in audio and hold on any machine. */
async function endsIn(service: Service, recording: Recording, options: StreamOptions): Promise<End[]> {
  const ends: End[] = [];
  let fault: Error | undefined;
  const stream = service.open(
    { ...options, encoding: 's16le', sampleRate: SAMPLE_RATE, pace: 'upload', alternatives: 0 },
    {
      message(message) {
        if (message.type !== (options.turns ? 'turn' : 'utterance') || !('text' in message)) return;
        ends.push({ words: message.words, toldSeconds: stream.audioSeconds });
      },
      failed(error) {
        fault = error;
      },
    },
  );
  const bytes = Buffer.concat([bytesOf(recording), new Uint8Array(LAST_SILENCE_BYTES)]);
  for (let start = 0; start < bytes.length; start += STEP_BYTES) {
    stream.write(bytes.subarray(start, start + STEP_BYTES));
    await stream.caughtUp();
  }
  stream.end();
  await stream.caughtUp();
  if (fault) throw fault;
  return ends;
}

function speakerOf({ start, end }: Word, turns: readonly TrueTurn[] = []): string | undefined {
  const distanceTo = (turn: TrueTurn): number => Math.max(turn.start - (start + end) / 2, (start + end) / 2 - turn.end);
  return turns.toSorted((a, b) => distanceTo(a) - distanceTo(b))[0]?.speaker;
}

/** An end is true if the next word is another speaker's, or there is none. */
function trueDelaysMs(ends: readonly End[], { turns }: Talk): number[] {
  return ends.flatMap(({ words, toldSeconds }, index) => {
    const [last, next] = [words[words.length - 1], ends.at(index + 1)?.words[0]];
    return !next || speakerOf(last, turns) !== speakerOf(next, turns) ? 1000 * (toldSeconds - last.end) : [];
  });
}

async function loadTalks(set: SpeechSet, every: number): Promise<Talk[]> {
  return (await hasConversations(set)) ? loadConversations(set) : loadRecordings(set, { every });
}

async function rowOf(service: Service, talks: readonly Talk[], options: StreamOptions): Promise<string[]> {
  const ends: End[][] = [];
  for (const talk of talks) ends.push(await endsIn(service, talk, options));
  const delaysMs = talks.flatMap((talk, index) => trueDelaysMs(ends[index], talk));
  const heard = ends.map((own) => ({ text: own.flatMap(({ words }) => words.map(({ word }) => word)).join(' ') }));
  const counts = [delaysMs.length, ends.flat().length - delaysMs.length, Math.round(median(delaysMs))];
  return [...counts.map(String), score(talks, heard).errorPercent.toFixed(2)];
}

async function compare(root: string, { sets, every, threshold, model }: Flags): Promise<void> {
  const rules = { '700 ms of silence': { pauseMs: 700 }, turns: { turns: true, turnThreshold: threshold } };
  const rows = [['set', 'rule', 'true ends', 'false ends', 'median delay, ms', 'WER']];
  const service = await Service.start({ workers: 1, model });
  try {
    for (const set of await findSets(root, sets)) {
      const talks = await loadTalks(set, every);
      for (const [name, rule] of Object.entries(rules)) {
        rows.push([set.name, name, ...(await rowOf(service, talks, rule))]);
      }
    }
  } finally {
    await service.close();
  }
  printTable(rows, 2);
}

export const turns: Define = (command) =>
  withSets(command)
    .option('--threshold <probability>', 'the turnThreshold', parsePositive)
    .option('--model <name>', "a built-in model's name, or a bundle's path")
    .addHelpText(
      'after',
      '\nIn a set with .rttm files, those say who speaks. In any other, each recording is one turn.',
    )
    .action(compare);

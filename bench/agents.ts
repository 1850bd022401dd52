/** What it costs in errors and stray stops to ask for the words at every short pause. */
import type { Word } from '../clients/index.js';
import { endsSentence, formOf } from '../engine/text/itn/forms.js';
import { Connection, type Endpoint } from '../server/cli/bench/connection.js';
import { ServerProcess } from '../server/cli/bench/server-process.js';
import { type Define, printTable, type SetFlags, withSets } from './command-line.js';
import { silenceEnds } from './joining.js';
import { score } from './results.js';
import { bytesOf, findSets, loadRecordings, type Recording, SAMPLE_RATE } from './speech-sets.js';
import type { Hypothesis } from './systems/system.js';

const SILENCE_MS = 200;
const BLIND_FLUSH_SAMPLES = 1.7 * SAMPLE_RATE;

interface Client {
  readonly pauseMs?: number;
  /** The samples after which it sends `flush`. */
  flushesIn?(recording: Recording): number[];
}

const CLIENTS: Record<string, Client> = {
  default: {},
  '`pauseMs` 200, as LiveKit': { pauseMs: SILENCE_MS },
  '`flush` after 200 ms of silence, as Pipecat': { flushesIn: (recording) => silenceEnds(recording, SILENCE_MS) },
  '`flush` every 1.7 s, whatever is being said': {
    flushesIn: ({ samples }) =>
      Array.from({ length: samples.length / BLIND_FLUSH_SAMPLES }, (_, index) => (index + 1) * BLIND_FLUSH_SAMPLES),
  },
};

async function play(server: Endpoint, recording: Recording, { pauseMs, flushesIn }: Client): Promise<Hypothesis> {
  const words: Word[] = [];
  const connection = new Connection(
    server,
    (message) => message.type === 'utterance' && words.push(...message.words),
    'upload',
  );
  await connection.ready;
  connection.send({ type: 'configure', pauseMs });
  const flushes = flushesIn?.(recording) ?? [];
  for (const [index, start] of [0, ...flushes].entries()) {
    connection.send(bytesOf({ ...recording, samples: recording.samples.subarray(start, flushes[index]) }));
    connection.send({ type: index < flushes.length ? 'flush' : 'end' });
  }
  const fault = await connection.over;
  if (fault) throw new Error(`${recording.id}: ${fault.message}`);
  return { text: words.map(({ word }) => word).join(' '), words };
}

async function compare(server: Endpoint, root: string, { sets, every }: SetFlags): Promise<void> {
  const rows = [['set', 'client', 'WER', 'sentence ends']];
  for (const set of await findSets(root, sets)) {
    const recordings = await loadRecordings(set, { every });
    for (const [name, client] of Object.entries(CLIENTS)) {
      const hypotheses: Hypothesis[] = [];
      for (const recording of recordings) hypotheses.push(await play(server, recording, client));
      const ends = hypotheses.flatMap(({ words = [] }) => words).filter((word) => endsSentence(formOf(word)));
      rows.push([set.name, name, score(recordings, hypotheses).errorPercent.toFixed(2), String(ends.length)]);
    }
  }
  printTable(rows, 2);
}

export const agents: Define = (command) =>
  withSets(command).action((root, flags) => ServerProcess.use({}, (server) => compare(server, root, flags)));

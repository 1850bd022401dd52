/** `npm run bench:accuracy -- DIR`: word errors and CPU time on sets of transcribed speech, beside the peers. */
import { writeFile } from 'node:fs/promises';
import { Command, InvalidArgumentError, Option } from 'commander';
import { type StreamOptions, Transcriber } from '../server/index.js';
import { joinRecordings, trimSilence } from './joining.js';
import { formatRow, measure, type Result, TABLE_HEAD } from './results.js';
import { findSets, loadRecordings, type Recording, type SpeechSet } from './speech-sets.js';
import { backpass } from './systems/backpass.js';
import { pocketsphinx } from './systems/pocketsphinx.js';
import type { Peer, System } from './systems/system.js';

/** CPU time is compared with that of the first one that is installed. */
const PEERS: readonly Peer[] = [pocketsphinx];

const PASSES: Record<string, StreamOptions> = {
  'backpass, forward pass': { lastPass: 'forward', blockMs: 30_000 },
  'backpass, blocks': {},
  'backpass, whole utterance': { blockMs: 30_000 },
};

interface Flags {
  sets?: string[];
  every: number;
  minutes?: number;
  peers: boolean;
  model?: string;
  quality?: StreamOptions['quality'];
  workers?: number;
  settings?: StreamOptions;
  joined?: boolean;
  passes?: boolean;
  json?: string;
}

function parsePositive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function parseCount(text: string): number {
  if (Number.isInteger(parsePositive(text))) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function parseSettings(text: string): StreamOptions {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('It must be JSON, such as {"pauseMs":500}.');
  }
}

function choosePeers(flags: Flags): Peer[] {
  if (!flags.peers) return [];
  return PEERS.filter((peer) => {
    const obstacle = flags.joined ? 'it takes recordings one by one' : peer.missing();
    if (obstacle) console.error(`${peer.name} is left out: ${obstacle}.`);
    return !obstacle;
  });
}

function chooseVariants(transcriber: Transcriber, { passes, settings }: Flags): System[] {
  const variants = Object.entries(passes ? PASSES : { backpass: {} });
  return variants.map(([name, changes]) => backpass(name, transcriber, { ...settings, ...changes }));
}

async function load(set: SpeechSet, { every, minutes = Infinity, joined }: Flags): Promise<Recording[]> {
  const prepare = joined ? trimSilence : undefined;
  const recordings = await loadRecordings(set, { every, maxSeconds: 60 * minutes, prepare });
  return joined ? [joinRecordings(set.name, recordings)] : recordings;
}

async function benchmark(root: string, flags: Flags): Promise<void> {
  const sets = await findSets(root, flags.sets);
  const peers = choosePeers(flags);
  const transcriber = await Transcriber.start({ model: flags.model, quality: flags.quality, workers: flags.workers });
  const results: Result[] = [];
  try {
    console.log(TABLE_HEAD);
    for (const set of sets) {
      const recordings = await load(set, flags);
      let firstPeer: Result | undefined;
      for (const system of [...peers, ...chooseVariants(transcriber, flags)]) {
        const result = await measure(system, set.name, recordings);
        if (system === peers[0]) firstPeer = result;
        console.log(formatRow(result, firstPeer));
        results.push(result);
      }
      // After each set, so that a long run that is stopped leaves what it has.
      if (flags.json) await writeFile(flags.json, `${JSON.stringify({ options: flags, results })}\n`);
    }
  } finally {
    await transcriber.close();
  }
}

await new Command('npm run bench:accuracy --')
  .description('Word errors and CPU seconds per second of audio, beside the peers that are installed.')
  .argument('<dir>', 'a set (recordings and a transcripts.tsv of id, speaker and text), or a folder of sets')
  .option('--sets <names>', 'only these sets, separated by commas', (text) => text.split(','))
  .option('--every <n>', 'only every nth recording', parseCount, 1)
  .option('--minutes <n>', 'only the first so many minutes of each set', parsePositive)
  .option('--no-peers', 'run Backpass alone')
  .option('--model <name|path>', 'a built-in model or a bundle')
  .addOption(new Option('--quality <quality>', 'accuracy against CPU time').choices(['best', 'fast']))
  .option('--workers <n>', 'threads, and so recordings at once', parseCount)
  .option('--settings <json>', 'session settings, such as {"pauseMs":500}', parseSettings)
  .option('--joined', "join each set's recordings into one stream, without the silence around them")
  .option('--passes', 'rows for the forward pass alone, for blocks, and for one block over each utterance')
  .option('--json <file>', "write the figures, and each recording's words and confidences")
  .action(benchmark)
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message, error.cause ?? '');
    process.exitCode = 1;
  });

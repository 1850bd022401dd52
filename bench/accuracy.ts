/** `npm run bench:accuracy -- DIR`: word errors and CPU time on sets of transcribed speech, beside the peers. */

import { writeFile } from 'node:fs/promises';
import { Command, InvalidArgumentError } from 'commander';
import { QUALITIES } from '../engine/decoders/qualities.js';
import { type StreamOptions, Transcriber } from '../server/index.js';
import { FILE_BLOCK_MS } from '../server/recognition/file-blocks.js';
import { ALTERATIONS, alter } from './alterations.js';
import { parseCount, parseList, parsePositive, runProgram } from './command-line.js';
import { joinRecordings, trimSilence } from './joining.js';
import { loadVoices } from './noise.js';
import { formatPunctuation, formatRow, measure, type Result, TABLE_HEAD } from './results.js';
import { findSets, loadRecordings, type Recording, type SpeechSet } from './speech-sets.js';
import { backpass } from './systems/backpass.js';
import { moonshineBase, moonshineTiny } from './systems/moonshine.js';
import { pocketsphinx } from './systems/pocketsphinx.js';
import type { Peer, System } from './systems/system.js';
import { fasterWhisper } from './systems/whisper.js';
import { START_TOLERANCE_MS, startAgreement } from './word-quality.js';

/** CPU time is compared with that of the first one that is installed. */
const PEERS: readonly Peer[] = [pocketsphinx, moonshineTiny, moonshineBase, fasterWhisper];
const PEER_NAMES = PEERS.map(({ name }) => name);

const PASSES: Record<string, StreamOptions> = {
  forward: { lastPass: 'forward', blockMs: 30_000 },
  backward: { lastPass: 'backward' },
  all: {},
  'one-block': { blockMs: 30_000 },
};

/** A live stream's are the default settings. */
const BLOCKS: Record<string, StreamOptions | undefined> = { live: {}, file: { blockMs: FILE_BLOCK_MS } };

interface Flags {
  sets?: string[];
  every: number;
  minutes?: number;
  rounds: number;
  peers: string[] | false;
  model: string[] | false;
  quality: string[];
  workers?: number;
  settings?: StreamOptions;
  joined?: boolean;
  telephone: boolean;
  alter: string[];
  passes: string[];
  blocks: string[];
  json?: string;
}

function parseSettings(text: string): StreamOptions {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('It must be JSON, such as {"pauseMs":500}.');
  }
}

function parseBlocks(text: string): string[] {
  const names = text.split(',');
  if (names.every((name) => Object.hasOwn(BLOCKS, name) || /^\d+$/.test(name))) return names;
  throw new InvalidArgumentError('It must be one or more of live, file and a length in ms, such as live,file,20000.');
}

function choosePeers(flags: Flags): Peer[] {
  const names = flags.peers || [];
  return PEERS.filter((peer) => {
    if (!names.includes(peer.name)) return false;
    const obstacle = flags.joined ? 'it takes recordings one by one' : peer.missing();
    if (obstacle) console.error(`${peer.name} is left out: ${obstacle}.`);
    return !obstacle;
  });
}

function variantsOf(model: string, transcriber: Transcriber, flags: Flags): System[] {
  return flags.quality.flatMap((quality) =>
    flags.passes.flatMap((passes) =>
      flags.blocks.map((blocks) => {
        const name = [model, quality, passes !== 'all' && passes, blocks !== 'live' && `${blocks} blocks`];
        const blockOptions = BLOCKS[blocks] ?? { blockMs: Number(blocks) };
        const options = { ...flags.settings, ...blockOptions, ...PASSES[passes], quality } as StreamOptions;
        return backpass(name.filter(Boolean).join(', '), transcriber, () => options);
      }),
    ),
  );
}

async function load(set: SpeechSet, voices: Recording[], flags: Flags): Promise<Recording[]> {
  const { every, minutes = Infinity, joined, telephone } = flags;
  const prepare = joined ? trimSilence : undefined;
  const recordings = await loadRecordings(set, { every, maxSeconds: 60 * minutes, telephone, prepare });
  const altered = recordings.map((recording) => alter(recording, flags.alter, voices));
  return joined ? [joinRecordings(set.name, altered)] : altered;
}

/** Prints a row for each system, and how the word times of later models agree with the first one's. */
async function compare(
  set: SpeechSet,
  recordings: Recording[],
  peers: Peer[],
  models: System[][],
  flags: Flags,
): Promise<Result[]> {
  const systems = [...peers, ...models.flat()];
  const results = await measure(systems, set.name, recordings, flags.rounds);
  for (const result of results) {
    console.log(formatRow(result, peers.length > 0 ? results[0] : undefined));
    const [{ punctuation }] = result.recordings;
    if (flags.joined && punctuation) console.log(formatPunctuation(punctuation));
  }
  const [standard, ...others] = models.map(([first]) => results[systems.indexOf(first)]);
  for (const other of others) {
    const percent = (100 * startAgreement(standard.recordings, other.recordings)).toFixed(1);
    console.log(
      `  ${percent}% of the word starts of ${other.system} are within ${START_TOLERANCE_MS} ms of ${standard.system}`,
    );
  }
  return results;
}

async function benchmark(root: string, flags: Flags): Promise<void> {
  const sets = await findSets(root, flags.sets);
  const voices = flags.alter.includes('babble') ? await loadVoices(await findSets(root)) : [];
  const peers = choosePeers(flags);
  const modelNames = flags.model || [];
  if (peers.length + modelNames.length === 0) throw new Error('There is neither a model nor a peer to run.');
  const transcribers: Transcriber[] = [];
  const results: Result[] = [];
  try {
    for (const model of modelNames) transcribers.push(await Transcriber.start({ model, workers: flags.workers }));
    const models = transcribers.map((transcriber, index) => variantsOf(modelNames[index], transcriber, flags));
    console.log(TABLE_HEAD);
    for (const set of sets) {
      results.push(...(await compare(set, await load(set, voices, flags), peers, models, flags)));
      // After each set, so that a long run that is stopped leaves what it has.
      if (flags.json) await writeFile(flags.json, `${JSON.stringify({ options: flags, results })}\n`);
    }
  } finally {
    await Promise.all(transcribers.map((transcriber) => transcriber.close()));
  }
}

const program = new Command('npm run bench:accuracy --')
  .description('Word errors and CPU seconds per second of audio, beside the peers that are installed.')
  .argument('<dir>', 'a set (recordings and a transcripts.tsv of id, speaker and text), or a folder of sets')
  .option('--sets <names>', 'only these sets, separated by commas', parseList())
  .option('--every <n>', 'only every nth recording', parseCount, 1)
  .option('--minutes <n>', 'only the first so many minutes of each set', parsePositive)
  .option('--rounds <n>', 'the systems take turns on so many parts of each set, for fairer CPU times', parseCount, 1)
  .option('--peers <names>', 'only these peers', parseList(PEER_NAMES), PEER_NAMES)
  .option('--no-peers', 'run Backpass alone')
  .option('--model <names|paths>', 'built-in models or bundles', parseList(), ['neural'])
  .option('--no-model', 'run the peers alone')
  .option('--quality <qualities>', `rows for any of ${QUALITIES}`, parseList(QUALITIES), ['best'])
  .option('--workers <n>', 'threads, and so recordings at once', parseCount)
  .option('--settings <json>', 'session settings, such as {"pauseMs":500}', parseSettings)
  .option('--joined', "join each set's recordings into one stream, without the silence around them")
  .option('--telephone', 'put the recordings through 8 kHz mu-law first', false)
  .option('--alter <names>', `first apply any of ${Object.keys(ALTERATIONS)}`, parseList(Object.keys(ALTERATIONS)), [])
  .option('--passes <names>', `rows for any of ${Object.keys(PASSES)}`, parseList(Object.keys(PASSES)), ['all'])
  .option('--blocks <lengths>', "rows for a live stream's blocks, a file's, or so many ms", parseBlocks, ['live'])
  .option('--json <file>', "write the figures, and each recording's reference, hypothesis and words")
  .action(benchmark);
await runProgram(program);

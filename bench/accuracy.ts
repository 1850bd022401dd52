import { writeFile } from 'node:fs/promises';
import { InvalidArgumentError } from 'commander';
import { ANY_LANGUAGE, ENGLISH_CODE } from '../engine/text/languages.js';
import { type StreamOptions, Transcriber } from '../server/index.js';
import { FILE_BLOCK_MS } from '../server/recognition/file-blocks.js';
import { ALTERATIONS, alter, loadVoices } from './alterations.js';
import {
  type Define,
  parseCount,
  parseList,
  parsePositive,
  printTable,
  type SetFlags,
  withLanguage,
  withSets,
} from './command-line.js';
import { joinRecordings, trimSilence } from './joining.js';
import { CLIPS_PER_TURN, switchLanguages } from './languages.js';
import { cellsOf, LANGUAGE_HEAD, languageCellsOf, measure, type Result, TABLE_HEAD } from './results.js';
import { findSets, loadRecordings, type Recording, type SpeechSet } from './speech-sets.js';
import { backpass } from './systems/backpass.js';
import { pocketsphinx } from './systems/pocketsphinx.js';
import { PYTHON_PEERS } from './systems/python.js';
import type { Peer, System } from './systems/system.js';

const PEERS: readonly Peer[] = [pocketsphinx, ...PYTHON_PEERS];
const PEER_NAMES = PEERS.map(({ name }) => name);

interface Flags extends SetFlags {
  minutes?: number;
  rounds: number;
  peers: string[] | false;
  model: string[] | false;
  quality: StreamOptions['quality'][];
  workers?: number;
  settings?: StreamOptions[];
  language?: string;
  joined?: boolean;
  switching?: boolean;
  telephone?: boolean;
  alter: string[];
  json?: string;
}

function addSettings(text: string, earlier: StreamOptions[] = []): StreamOptions[] {
  try {
    return [...earlier, JSON.parse(text)];
  } catch {
    throw new InvalidArgumentError('It must be JSON, such as {"pauseMs":500}.');
  }
}

function choosePeers(flags: Flags): Peer[] {
  return PEERS.filter((peer) => {
    if (!(flags.peers || []).includes(peer.name)) return false;
    const obstacle = flags.joined || flags.switching ? 'it takes recordings one by one' : peer.missing();
    if (obstacle) console.error(`${peer.name} is left out: ${obstacle}.`);
    return !obstacle;
  });
}

function variantsOf(model: string, transcriber: Transcriber, flags: Flags): System[] {
  return flags.quality.flatMap((quality) =>
    (flags.settings ?? [{}]).map((settings) => {
      const name = [model, quality, ...Object.entries(settings).map((entry) => entry.join(' '))].join(', ');
      return backpass(name, transcriber, ({ language }) => ({
        language: flags.language ?? language ?? ENGLISH_CODE,
        ...settings,
        quality,
      }));
    }),
  );
}

async function load(set: SpeechSet, voices: Recording[], flags: Flags): Promise<Recording[]> {
  const { every, minutes = Infinity, joined, telephone } = flags;
  const prepare = joined ? trimSilence : undefined;
  const recordings = await loadRecordings(set, { every, maxSeconds: 60 * minutes, telephone, prepare });
  return recordings.map((recording) => alter(recording, flags.alter, voices));
}

/** The recordings of each table, by its name. */
async function* groupsOf(sets: SpeechSet[], voices: Recording[], flags: Flags): AsyncGenerator<[string, Recording[]]> {
  const held: Recording[][] = [];
  for (const set of sets) {
    const recordings = await load(set, voices, flags);
    if (flags.switching) held.push(recordings);
    else yield [set.name, flags.joined ? [joinRecordings(set.name, recordings)] : recordings];
  }
  if (flags.switching) yield ['switching', [switchLanguages('switching', held)]];
}

async function benchmark(root: string, flags: Flags): Promise<void> {
  if (flags.switching) flags.language ??= ANY_LANGUAGE;
  const sets = await findSets(root, flags.sets);
  const voices = flags.alter.includes('babble') ? await loadVoices(await findSets(root)) : [];
  const systems: System[] = choosePeers(flags);
  const transcribers: Transcriber[] = [];
  const results: Result[] = [];
  try {
    for (const model of flags.model || []) {
      const transcriber = await Transcriber.start({ model, workers: flags.workers });
      transcribers.push(transcriber);
      systems.push(...variantsOf(model, transcriber, flags));
    }
    if (systems.length === 0) throw new Error('There is neither a model nor a peer to run.');
    for await (const [name, recordings] of groupsOf(sets, voices, flags)) {
      const own = await measure(systems, name, recordings, flags.rounds);
      printTable([[name, ...TABLE_HEAD], ...own.map((result) => [result.system, ...cellsOf(result, own[0])])]);
      if (flags.language)
        printTable([[name, ...LANGUAGE_HEAD], ...own.map((result) => [result.system, ...languageCellsOf(result)])]);
      results.push(...own);
      // After each set, so that a long run that is stopped leaves what it has.
      if (flags.json) await writeFile(flags.json, `${JSON.stringify({ options: flags, results })}\n`);
    }
  } finally {
    await Promise.all(transcribers.map((transcriber) => transcriber.close()));
  }
}

export const accuracy: Define = (command) =>
  withLanguage(withSets(command))
    .option('--minutes <n>', 'only the first so many minutes of each set', parsePositive)
    .option('--rounds <n>', 'the systems take turns on so many parts of each set, for fairer CPU times', parseCount, 1)
    .option('--peers <names>', 'only these peers, where they are installed', parseList(PEER_NAMES), PEER_NAMES)
    .option('--no-peers', 'run Backpass alone')
    .option('--model <names|paths>', 'built-in models or bundles', parseList(), ['neural'])
    .option('--no-model', 'run the peers alone')
    .option('--quality <names>', 'a row for each, such as best,fast', parseList(), ['best'])
    .option('--settings <json>', `a row each time it is given; files have {"blockMs":${FILE_BLOCK_MS}}`, addSettings)
    .option('--workers <n>', 'threads, and so recordings at once', parseCount)
    .option('--joined', "join each set's recordings into one stream, without the silence around them")
    .option('--switching', `join all sets into one stream, in which they take turns of ${CLIPS_PER_TURN} recordings`)
    .option('--telephone', 'put the recordings through 8 kHz mu-law first')
    .option('--alter <names>', `first add any of ${Object.keys(ALTERATIONS)}`, parseList(Object.keys(ALTERATIONS)), [])
    .option('--json <file>', "write the figures, and each recording's reference, hypothesis, words and warnings")
    .action(benchmark);

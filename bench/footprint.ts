/** What a server costs apart from recognising speech. */
import { setTimeout as sleep } from 'node:timers/promises';
import { upload } from '../server/cli/bench/connection.js';
import { applyLoad } from '../server/cli/bench/load.js';
import { prime } from '../server/cli/bench/run.js';
import { coresBetween, ServerProcess } from '../server/cli/bench/server-process.js';
import { cutIntoChunks, excerpt, SAMPLE_RATE, type Tape } from '../server/cli/bench/tape.js';
import {
  type Define,
  type Figures,
  loadSpeech,
  median,
  parseCount,
  parseList,
  printColumns,
  withAudio,
} from './command-line.js';
import { startServe } from './serve-process.js';
import { parseVariant, VARIANT_NAMES, type Variant } from './variants.js';

const PRIMING_SECONDS = 15;
const UPLOAD_SECONDS = 60;
const WATCH_SECONDS = 6;
/** For the compiler and the garbage collector to finish what the last stream left them. */
const SETTLE_MS = 1000;
/** White noise of this peak has an RMS of -55 dBFS, like a quiet room's microphone. */
const NOISE_PEAK = 0.003;
/** The warm-up is long enough for a sound to be known as non-speech. */
const LIVE = { streams: 10, warmUpSeconds: 3, sessionPerFile: false, budgetMs: Infinity, failsEarly: false };
const STARTS = 3;
const LAPS = 10;

type Measurement = (variant: Variant, tape: Tape, minutes: number) => Promise<Figures>;

const memory: Measurement = async (variant, tape) => {
  const figures: Figures = {};
  for (const workers of [1, 2]) {
    await ServerProcess.use({ ...variant, workers }, async (server) => {
      figures[`MB at the start, workers: ${workers}`] = (await server.usage()).residentMb;
      // The same two streams for both, so that only the workers differ.
      await prime(server, tape, 2, PRIMING_SECONDS);
      figures[`MB after work, workers: ${workers}`] = (await server.usage()).residentMb;
    });
  }
  return figures;
};

const start: Measurement = async ({ model, quality }) => {
  const timesMs: number[] = [];
  while (timesMs.length < STARTS) {
    const startedAt = performance.now();
    const server = await startServe('ws', ['--model', model, '--quality', quality]);
    const health = fetch(new URL('/healthz', server.url.replace('ws', 'http')));
    timesMs.push(await health.then(() => performance.now() - startedAt).finally(() => server.stop()));
    if (!(await health).ok) throw new Error('The server is not healthy.');
  }
  return { 'ms to /healthz': median(timesMs) };
};

const silence: Measurement = (variant, speech) =>
  ServerProcess.use(variant, async (server) => {
    await prime(server, speech, 2, PRIMING_SECONDS);
    await sleep(SETTLE_MS);
    const idle = await server.usage();
    await sleep(1000 * WATCH_SECONDS);
    const figures: Figures = { 'idle, % of a core': 100 * coresBetween(idle, await server.usage()) };
    const zeros = new Float32Array(UPLOAD_SECONDS * SAMPLE_RATE);
    const noise = zeros.map(() => NOISE_PEAK * (2 * Math.random() - 1));
    for (const [name, sound] of Object.entries({ speech, zeros: cutIntoChunks(zeros), noise: cutIntoChunks(noise) })) {
      const before = await server.usage();
      await upload(server, excerpt(sound, UPLOAD_SECONDS));
      const cpuSeconds = (await server.usage()).cpuSeconds - before.cpuSeconds;
      figures[`${name}, uploaded: CPU ms a second`] = (1000 * cpuSeconds) / UPLOAD_SECONDS;
      const { usage, observations } = await applyLoad(server, sound, { ...LIVE, seconds: WATCH_SECONDS });
      if (observations.degraded.size > 0) throw new Error(`This machine does not carry ${LIVE.streams} streams now.`);
      figures[`${name}, live: CPU ms a second`] =
        (1000 * coresBetween(usage[0], usage[usage.length - 1])) / LIVE.streams;
      await sleep(SETTLE_MS);
    }
    return figures;
  });

/** One stream plays the same audio ten times over, so its first lap is the short stream that it is compared with. */
const longStream: Measurement = (variant, tape, minutes) =>
  ServerProcess.use({ ...variant, workers: 1 }, async (server) => {
    const lapSeconds = (60 * minutes) / LAPS;
    await prime(server, tape, 1, UPLOAD_SECONDS);
    const sampleAt = async (audioEnd: number) => ({ ...(await server.usage()), audioEnd });
    const sampling = [sampleAt(0)];
    await upload(server, excerpt(excerpt(tape, lapSeconds), 60 * minutes), (message) => {
      if (message.type === 'block') sampling.push(sampleAt(message.audioEnd));
    });
    const samples = await Promise.all(sampling);
    const figures: Figures = {};
    for (const lap of [1, LAPS]) {
      const own = samples.filter(({ audioEnd }) => Math.ceil(audioEnd / lapSeconds) === lap);
      if (own.length < 2) throw new Error('A lap has too few blocks. Raise --minutes.');
      const [first, last] = [own[0], own[own.length - 1]];
      figures[`lap ${lap}: CPU ms a second`] =
        (1000 * (last.cpuSeconds - first.cpuSeconds)) / (last.audioEnd - first.audioEnd);
      figures[`lap ${lap}: peak MB`] = Math.max(...own.map(({ residentMb }) => residentMb));
    }
    return figures;
  });

const MEASUREMENTS: Record<string, Measurement> = { memory, start, silence, 'long-stream': longStream };
const NAMES = Object.keys(MEASUREMENTS);

async function measure(files: string[], flags: { only: string[]; variants: string[]; minutes: number }): Promise<void> {
  const tape = await loadSpeech(files);
  for (const name of flags.only) {
    const columns: Record<string, Figures> = {};
    for (const variant of flags.variants) {
      columns[variant] = await MEASUREMENTS[name](parseVariant(variant), tape, flags.minutes);
    }
    printColumns(name, columns);
  }
}

export const footprint: Define = (command) =>
  withAudio(command)
    .option('--only <names>', `any of ${NAMES}`, parseList(NAMES), ['memory', 'start', 'silence'])
    .option('--variants <list>', 'models, each with an optional quality', parseList(), VARIANT_NAMES)
    .option('--minutes <n>', 'the length of long-stream', parseCount, 60)
    .action(measure);

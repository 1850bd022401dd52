import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { bytesOf, type Recording } from '../speech-sets.js';
import type { Peer, Run } from './system.js';

const PROGRAM = 'pocketsphinx_batch';
/** The files that the built-in model is compiled from. This runs from dist/bench/systems. */
const SOURCES = fileURLToPath(new URL('../../../.cache/sphinx/', import.meta.url));
const MODEL_FILES = {
  '-hmm': join(SOURCES, 'en-us'),
  '-dict': join(SOURCES, 'cmudict-en-us.dict'),
  '-lm': join(SOURCES, 'en-us.lm.bin'),
};

/** Node cannot see a child's CPU time. The shell's `times` can: its last line is the children's user and system time. */
async function runForCpuSeconds(command: readonly string[], cwd: string): Promise<number> {
  const { stdout } = await promisify(execFile)('sh', ['-c', '"$@" && times', 'sh', ...command], { cwd });
  const times = [...stdout.matchAll(/(\d+)m\s*([\d.]+)s/g)].slice(-2);
  return times.reduce((total, [, minutes, seconds]) => total + 60 * Number(minutes) + Number(seconds), 0);
}

async function decode(recordings: readonly Recording[]): Promise<Run> {
  const folder = await mkdtemp(join(tmpdir(), 'backpass-bench-'));
  try {
    for (const [index, recording] of recordings.entries()) {
      await writeFile(join(folder, `${index}.raw`), bytesOf(recording));
    }
    await writeFile(join(folder, 'list'), recordings.map((_, index) => `${index}\n`).join(''));
    const files = ['-ctl', 'list', '-cepdir', '.', '-cepext', '.raw', '-hyp', 'hypotheses', '-logfn', 'log'];
    const command = [PROGRAM, ...Object.entries(MODEL_FILES).flat(), '-adcin', 'yes', ...files];
    const cpuSeconds = await runForCpuSeconds(command, folder);

    // Each line is "the words (name score)".
    const lines = (await readFile(join(folder, 'hypotheses'), 'utf8')).matchAll(/^(.*?) ?\((\d+) -?\d+\)$/gm);
    const texts = new Map([...lines].map(([, text, index]) => [Number(index), text]));
    return { hypotheses: recordings.map((_, index) => ({ text: texts.get(index) ?? '' })), cpuSeconds };
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** PocketSphinx with its default settings, given each whole recording. */
export const pocketsphinx: Peer = {
  name: 'pocketsphinx',
  missing() {
    if (spawnSync(PROGRAM, { stdio: 'ignore' }).error) return `${PROGRAM} is not installed`;
    const absent = Object.values(MODEL_FILES).find((path) => !existsSync(path));
    return absent && `${absent} is missing`;
  },
  async run(recordings) {
    const loadingAlone = await decode([]);
    const { hypotheses, cpuSeconds } = await decode(recordings);
    return { hypotheses, cpuSeconds: Math.max(0, cpuSeconds - loadingAlone.cpuSeconds) };
  },
};

import { spawn, spawnSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { toCardinal } from 'n2words/en-US';
import type { Recording } from '../speech-sets.js';
import { runForCpuSeconds, withoutLoading, withRawFiles } from './programs.js';
import type { Peer, Run } from './system.js';

const PYTHON = process.env.PYTHON ?? 'python3';
/** This runs from dist/bench/systems. */
const SCRIPT = fileURLToPath(new URL('../../../bench/systems/moonshine.py', import.meta.url));

/** Moonshine writes digits, which the scoring would drop. */
function spellNumbers(text: string): string {
  return text.replace(/\d{1,12}(,\d{3}){0,2}/g, (digits) => ` ${toCardinal(Number(digits.replaceAll(',', '')))} `);
}

function decode(recordings: readonly Recording[]): Promise<Run> {
  return withRawFiles(recordings, async (folder) => {
    const cpuSeconds = await runForCpuSeconds([PYTHON, SCRIPT, 'list', 'texts.json'], folder);
    const texts: string[] = JSON.parse(await readFile(join(folder, 'texts.json'), 'utf8'));
    return { hypotheses: texts.map((text) => ({ text: spellNumbers(text) })), cpuSeconds };
  });
}

/** `encode` runs the encoder alone on the samples, and gives the milliseconds that Python measured. */
export function startEncoder(samples: Float32Array): { encode(): Promise<number>; close(): void } {
  const child = spawn(PYTHON, [SCRIPT, '--time-encoder', String(samples.length)], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  child.stdin.write(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  return {
    async encode() {
      child.stdin.write('\n');
      const { done, value } = await answers.next();
      if (done) throw new Error(`${PYTHON} stopped before it had timed the encoder.`);
      return Number(value);
    },
    close: () => child.stdin.end(),
  };
}

/** Moonshine tiny in native ONNX Runtime, greedy, given each whole recording. */
export const moonshine: Peer = {
  name: 'moonshine',
  missing() {
    const isInstalled = spawnSync(PYTHON, [SCRIPT], { stdio: 'ignore' }).status === 0;
    return isInstalled ? undefined : `${PYTHON} lacks onnxruntime or moonshine-voice==0.0.55`;
  },
  run: withoutLoading(decode),
};

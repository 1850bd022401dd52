/** For peers that are Python scripts in this folder. `raw_files.py` is their side. */
import { spawnSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runForCpuSeconds, withoutLoading, withRawFiles } from './programs.js';
import { spellNumbers } from './spoken-numbers.js';
import type { Peer } from './system.js';

const PYTHON = process.env.PYTHON ?? 'python3';
/** It has no default, since faster-whisper would download that unasked. */
const WHISPER_MODEL = process.env.WHISPER_MODEL;

/** Given only its model, a script must only load it. */
function pythonPeer(name: string, script: string, model: string | undefined, needs: string): Peer {
  // This runs from dist/bench/systems, and the scripts stay beside its source.
  const args = [fileURLToPath(new URL(`../../../bench/systems/${script}`, import.meta.url)), model ?? ''];
  return {
    name,
    missing() {
      if (!model) return `it needs ${needs}`;
      const { status, stderr, error } = spawnSync(PYTHON, args, { encoding: 'utf8' });
      if (status === 0) return undefined;
      return `it needs ${needs} in ${PYTHON} (${error?.message ?? stderr.trim().split('\n').at(-1)})`;
    },
    run: withoutLoading((recordings) =>
      withRawFiles(recordings, async (folder) => {
        const cpuSeconds = await runForCpuSeconds([PYTHON, ...args, join(folder, 'list')], '.');
        const texts: string[] = JSON.parse(await readFile(join(folder, 'texts.json'), 'utf8'));
        return { hypotheses: texts.map((text) => ({ text: spellNumbers(text) })), cpuSeconds };
      }),
    ),
  };
}

export const PYTHON_PEERS = [
  pythonPeer('moonshine', 'moonshine.py', 'tiny', 'onnxruntime and moonshine-voice==0.0.55'),
  pythonPeer('moonshine-base', 'moonshine.py', 'base', 'onnxruntime, onnx and moonshine-cpp==0.1.4'),
  pythonPeer('faster-whisper', 'whisper.py', WHISPER_MODEL, 'a WHISPER_MODEL such as "base", and faster-whisper'),
  pythonPeer(
    'parakeet-onnx',
    'parakeet.py',
    process.env.PARAKEET_FOLDER,
    "the hub's files in PARAKEET_FOLDER, transformers and onnxruntime",
  ),
];

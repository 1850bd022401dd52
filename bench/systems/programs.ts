/** For peers that are programs of their own. */
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bytesOf, type Recording } from '../speech-sets.js';
import type { Run, System } from './system.js';

/** Lends a folder with the samples as `0.raw`, `1.raw` and so on, and those numbers as the lines of `list`. */
export async function withRawFiles(
  recordings: readonly Recording[],
  use: (folder: string) => Promise<Run>,
): Promise<Run> {
  const folder = await mkdtemp(join(tmpdir(), 'backpass-bench-'));
  try {
    for (const [index, recording] of recordings.entries()) {
      await writeFile(join(folder, `${index}.raw`), bytesOf(recording));
    }
    await writeFile(join(folder, 'list'), recordings.map((_, index) => `${index}\n`).join(''));
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Node cannot see a child's CPU time. The shell's `times` can: its last line is the children's user and system time. */
export async function runForCpuSeconds(command: readonly string[], cwd: string): Promise<number> {
  const { stdout } = await promisify(execFile)('sh', ['-c', '"$@" && times', 'sh', ...command], { cwd });
  const times = [...stdout.matchAll(/(\d+)m\s*([\d.]+)s/g)].slice(-2);
  return times.reduce((total, [, minutes, seconds]) => total + 60 * Number(minutes) + Number(seconds), 0);
}

/** Takes off the CPU time of a run with no recordings, which only loads the model. */
export function withoutLoading(run: System['run']): System['run'] {
  return async (recordings) => {
    const loadingAlone = await run([]);
    const { hypotheses, cpuSeconds } = await run(recordings);
    return { hypotheses, cpuSeconds: Math.max(0, cpuSeconds - loadingAlone.cpuSeconds) };
  };
}

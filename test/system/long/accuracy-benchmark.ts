import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import type { Result } from '../../../bench/results.js';

export const fromRoot = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** `npm run bench -- accuracy`, without the peers. */
export async function benchmark(folder: string, ...args: string[]) {
  const scratch = mkdtempSync(join(tmpdir(), 'backpass-test-'));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const json = join(scratch, 'results.json');
  const command = [fromRoot('dist/bench/main.js'), 'accuracy', fromRoot(folder), '--no-peers', '--json', json, ...args];
  const { stdout } = await promisify(execFile)(process.execPath, command);
  return { stdout, results: JSON.parse(readFileSync(json, 'utf8')).results as Result[] };
}

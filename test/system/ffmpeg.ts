import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The file that ffmpeg writes with these options, which name its inputs. */
export function convert(name: string, options: string | string[]): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
  try {
    execFileSync('ffmpeg', [
      '-v',
      'error',
      ...(Array.isArray(options) ? options : options.split(' ')),
      join(folder, name),
    ]);
    return readFileSync(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Recordings that once came out wrong, from the folder `shared` beside the project, where there is one. */
import { existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { runCli } from '../server/support/cli.js';
import { openServer } from '../server/support/shared-server.js';
import { recording } from '../support/speech.js';
import { convert } from './ffmpeg.js';

const SHARED = fileURLToPath(new URL('../../../shared/', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe.skipIf(!existsSync(SHARED)).each([
  ['in process', ['--workers', '1']],
  ['through --url', ['--url', (await openServer()).url]],
])('transcribe %s', (_name, where) => {
  const transcribe = (...args: string[]) => runCli(['transcribe', ...where, ...args]);

  it('tells two like callers apart at 8 kHz', async () => {
    const { stdout } = await transcribe('--speakers', join(SHARED, 'faults', 'call.flac'));
    expect(stdout.match(/(?<=^Speaker )\d/gm)?.join('')).toBe('121212121');
  });

  it('takes the default track, the centre, and a transport stream beside TypeScript', async () => {
    const videos = mkdtempSync(join(folder, 'videos-'));
    for (const [name, link] of Object.entries({
      'tracks.mkv': 'a.mkv',
      'surround.mkv': 'b.mkv',
      'broadcast.m2t': 'c.ts',
    })) {
      symlinkSync(join(SHARED, 'faults', name), join(videos, link));
    }
    writeFileSync(join(videos, 'd.ts'), 'export {};\n');
    const { stdout, ...rest } = await transcribe(videos);
    expect(rest).toEqual({ exitCode: 0, stderr: '' });
    expect(stdout.split(/==> .* <==\n/)).toEqual([
      '',
      'He wanted to begin at the top of the ladder.\n',
      "I can't see it in that light, said the old lawyer.\n",
      'And these shall follow your thralls in the same way.\n',
    ]);
  });

  it("drops one channel's echo of the other", async () => {
    expect((await transcribe('--multichannel', join(SHARED, 'faults/bleed.flac'))).stdout.split('\n')).toEqual([
      'Channel 1: Each day has its own great grief for its little care.',
      '',
      'Channel 2: Ojo had never eaten such a fine meal in all his life.',
      '',
    ]);
  });

  it("names a recording in German, gives its words and the next one's, and fails", async () => {
    const clips = readdirSync(join(SHARED, 'languages/de')).filter((name) => name.endsWith('.flac'));
    const inputs = clips.slice(0, 3).flatMap((name) => ['-i', join(SHARED, 'languages/de', name)]);
    const german = join(folder, 'german.wav');
    writeFileSync(german, convert('german.wav', [...inputs, '-filter_complex', 'concat=n=3:v=0:a=1']));
    expect(await transcribe('--format', 'tsv', german, recording('go-forward').path)).toEqual({
      exitCode: 1,
      stdout: expect.stringMatching(/^german\t\w.*\ngo-forward\tgo forward ten meters\n$/),
      stderr: expect.stringMatching(/^backpass: \S+german.wav: warning: .*\n$/),
    });
  });
});

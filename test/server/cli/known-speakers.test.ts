import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { silence } from '../../support/sounds.js';
import { DIALOGUE, SAMPLES } from '../../support/voices.js';
import { s16le, wav } from '../support/bytes.js';
import { runCli } from '../support/cli.js';
import { openServer } from '../support/shared-server.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, samples: Float32Array): string {
  writeFileSync(join(folder, name), wav(s16le(samples)));
  return join(folder, name);
}

const [talk, reader, absent, silent] = [
  save('talk.wav', DIALOGUE),
  save('take=2.wav', SAMPLES.reader),
  save('absent.bin', SAMPLES.absent),
  save('silent.wav', silence(3)),
];
const remote = ['--url', (await openServer()).url];

it.each([[remote], [['--workers', '1']]])('names known voices, and then the others in order (%#)', async (where) => {
  const names = ['--speaker', `Ann=${absent}`, '--speaker', `Lee, Bob=${reader}`, '--speaker-names', 'Caller'];
  const run = await runCli(['transcribe', ...where, ...names, '--quality', 'fast', talk]);
  expect(run).toMatchObject({ exitCode: 0, stderr: '' });
  expect(run.stdout.match(/^[^:\n]+(?=:)/gm)).toEqual(['Lee, Bob', 'Caller', 'Lee, Bob']);
});

it.each([
  [['--speaker', 'Ann'], /must be like Ann=ann.wav/],
  [['--speaker', `Ann=${talk}s`], /sample of Ann \(.*talk.wavs\) cannot be read: no such file/],
  [['--speaker', `Ann=${absent}`, '--output', absent], /absent.bin is an input/],
  [['--speaker', `Ann=${silent}`], /^backpass: The sample of Ann \(.*silent.wav\) cannot be used.*no speech.*\n$/],
])('says once what is wrong with a sample (%#)', async (args, cause) => {
  const stderr = expect.stringMatching(cause);
  expect(await runCli(['transcribe', ...remote, ...args, talk, reader])).toEqual({ exitCode: 1, stdout: '', stderr });
});

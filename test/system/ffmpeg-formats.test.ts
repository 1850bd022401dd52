/** The forms in which phones, recorders and editors save speech, written by ffmpeg and sent through a socket. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { type Server, serve } from '../../dist/server/index.js';
import { cut } from '../server/support/bytes.js';
import { TestClient } from '../server/support/client.js';
import { recording } from '../support/speech.js';

const speech = recording('go-forward');
const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
let server: Server;

beforeAll(async () => {
  server = await serve({ port: 0, workers: 1 });
});
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

function convert(name: string, options: string): Buffer {
  execFileSync('ffmpeg', ['-v', 'error', '-y', '-i', speech.path, ...options.split(' '), join(folder, name)]);
  return readFileSync(join(folder, name));
}

async function recognise(bytes: Uint8Array, query = '') {
  return (await TestClient.connect(server.url + query)).send(...cut(bytes, [1021])).end();
}

const IPHONE = '-c:a aac -ar 44100';
const SAFARI = '-c:a aac -ar 48000 -movflags frag_keyframe+empty_moov -frag_duration 500000';

it.each([
  ['memo.m4a', IPHONE],
  ['index-first.m4a', `${IPHONE} -ac 2 -movflags faststart`],
  ['safari.mp4', SAFARI],
  ['lossless.m4a', '-c:a alac'],
  ['recorder.webm', '-c:a libopus -ar 48000 -live 1'],
  ['tagged.mp3', '-ar 44100 -q:a 4 -metadata title=Forward'],
  ['studio.wav', '-c:a pcm_s24le -ar 192000 -ac 6'],
  ['telephone.wav', '-c:a pcm_alaw -ar 8000'],
])('recognises %s', async (name, options) => {
  const client = await recognise(convert(name, options));
  expect([client.text, client.all('warning')]).toEqual([expect.stringContaining('go forward'), []]);
  expect(client.words[0].start).toBeCloseTo(0.45, 0);
});

it('gives the very same words for every lossless form', async () => {
  const { words } = await recognise(readFileSync(speech.path));
  for (const codec of ['pcm_s16le', 'pcm_s24le', 'pcm_s32le', 'pcm_f32le']) {
    const other = await recognise(convert('lossless.wav', `-c:a ${codec}`));
    expect(other.words.map(({ word, start }) => [word, start])).toEqual(words.map(({ word, start }) => [word, start]));
  }
});

it('gives the words so far of an MP4 that is cut off, or says why it cannot', async () => {
  const [fragments, memo] = [convert('cut.mp4', SAFARI), convert('cut.m4a', IPHONE)];
  const client = await recognise(fragments.subarray(0, Math.floor(0.7 * fragments.length)));
  expect([client.text, client.all('warning')]).toMatchObject([
    expect.stringContaining('go forward'),
    [{ code: 'truncated_audio' }],
  ]);
  expect((await recognise(memo.subarray(0, 9000))).all('warning')[0].message).toContain('index');
});

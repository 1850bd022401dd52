/** The forms in which phones, recorders and editors save speech, written by ffmpeg and sent through a socket. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { decodeAudio, type Server, serve } from '../../dist/server/index.js';
import { cut } from '../server/support/bytes.js';
import { TestClient } from '../server/support/client.js';
import { recording } from '../support/speech.js';
import * as ffmpeg from './ffmpeg.js';

const speech = recording('go-forward');
let server: Server;

beforeAll(async () => {
  server = await serve({ port: 0, workers: 1 });
});
afterAll(() => server.close());

const convert = (name: string, options: string) => ffmpeg.convert(name, `-i ${speech.path} ${options}`);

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
  ['bare.aac', '-c:a aac -ar 44100'],
  ['tagged.aac', '-c:a aac -write_id3v2 1 -metadata title=Forward'],
  ['aac.mkv', '-c:a aac -ar 48000'],
  ['mp3.mkv', '-c:a libmp3lame'],
  ['ac3.mkv', '-c:a ac3 -ar 48000'],
  ['gsm.wav', '-c:a libgsm_ms -ar 8000'],
  ['ima.wav', '-c:a adpcm_ima_wav'],
  ['microsoft.wav', '-c:a adpcm_ms'],
  ['mp3.wav', '-c:a libmp3lame'],
  ['plain.aiff', '-c:a pcm_s24be'],
  ['plain.caf', '-c:a pcm_s16be'],
  ['lossless.caf', '-c:a alac'],
  ['windows.wma', '-c:a wmav2 -ar 44100'],
  ['big-endian.mov', '-c:a pcm_s24be'],
  ['floats.mov', '-c:a pcm_f32le'],
  ['mu-law.mov', '-c:a pcm_mulaw'],
  ['sun.au', '-c:a pcm_s16be'],
  ['long.w64', '-c:a pcm_s16le'],
  ['opposed.flac', '-af pan=stereo|c0=c0|c1=-1*c0'],
])('recognises %s', async (name, options) => {
  const client = await recognise(convert(name, options));
  expect([client.text, client.all('warning')]).toMatchObject([
    expect.stringContaining('go forward'),
    name.startsWith('opposed') ? [{ code: 'channels_cancel' }] : [],
  ]);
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

it('reads AMR', async () => {
  // Debian's ffmpeg cannot write AMR. These are frames of the slowest mode, whose bits are all 0.
  const frames = Array(50).fill(Buffer.concat([Buffer.of(0x04), Buffer.alloc(12)]));
  expect(await decodeAudio(Buffer.concat([Buffer.from('#!AMR\n'), ...frames]), 16_000)).toHaveLength(16_000);
});

it.each([
  ['aac.ts', '-c:v libx264 -c:a aac'],
  ['latm.ts', '-c:a aac -mpegts_flags latm'],
  ['mp3.ts', '-c:a libmp3lame -b:a 32k'],
  ['camera.m2ts', '-c:a ac3 -ar 48000'],
  ['disc.m2ts', '-c:a pcm_bluray -ar 48000'],
  ['plain.mpg', '-ar 44100'],
  ['disc.vob', '-c:a pcm_dvd -ar 48000'],
  ['aac.flv', '-c:v libx264 -c:a aac'],
  ['webcam.flv', '-c:a nellymoser'],
])('recognises the video %s', async (name, options) => {
  const client = await recognise(convert(name, `-f lavfi -i color=s=32x32:d=3 ${options}`));
  expect([client.text, client.all('warning')]).toEqual([expect.stringContaining('go forward'), []]);
  expect(client.words[0].start).toBeCloseTo(0.45, 0);
});

it('reads a transport stream that begins inside a packet, however it is cut', async () => {
  const bytes = convert('cut.ts', '-c:a aac').subarray(77);
  const whole = await decodeAudio(bytes, 16_000);
  expect(whole.length).toBeGreaterThan(40_000);
  expect(await decodeAudio(cut(bytes, [13]), 16_000)).toEqual(whole);
});

it('names a codec that is not on the list', async () => {
  await expect(decodeAudio(convert('tta.mkv', '-c:a tta'), 16_000)).rejects.toThrow('Matroska with the codec "tta"');
});

/** The right sound comes out of files with several tracks or channels, as ffmpeg writes them. */
import { expect, it } from 'vitest';
import { correlation, decode } from '../server/audio/support.js';
import { cut } from '../server/support/bytes.js';
import { recording } from '../support/speech.js';
import { convert } from './ffmpeg.js';

const [wanted, ...others] = ['go-forward', 'austen-0870', 'austen-0890', 'austen-0920'].map(recording);
const inputs = [wanted, ...others].map(({ path }) => `-i ${path}`).join(' ');

/** A codec's delay may be left in. */
async function likenessOf(bytes: Uint8Array) {
  const { samples, warnings } = await decode(cut(bytes, [5000]));
  expect(warnings).toEqual([]);
  const words = wanted.samples.subarray(8000, 32_000);
  const heard = Float32Array.from(samples.slice(7900));
  return Math.max(...Array.from({ length: 1300 }, (_, shift) => correlation(words, heard.subarray(shift)) || 0));
}

it.each([
  ['opus.webm', '-c:a libopus'],
  ['aac.mkv', '-c:a aac'],
  ['ours-last.mkv', '-c:a aac -c:a:1 flac'],
  ['ours-first.mkv', '-c:a aac -c:a:0 flac'],
  ['index-last.mp4', '-c:a aac'],
  ['index-first.mov', '-c:a aac -movflags faststart'],
  ['fragments.mp4', '-c:a aac -movflags frag_keyframe+empty_moov -frag_duration 500000'],
])('takes the default track of %s', async (name, options) => {
  const tracks =
    '-f lavfi -i color=s=32x32:d=3 -bf 0 -map 4 -map 1 -map 0 -map 2 -disposition:a 0 -disposition:a:1 default';
  expect(await likenessOf(convert(name, `${inputs} ${tracks} ${options}`))).toBeGreaterThan(0.9);
});

it.each([
  ['a.wav', '5.1', '-c:a pcm_s24le'],
  ['a.flac', '7.1', '-c:a flac'],
  ['a.ogg', '5.1', '-c:a libvorbis'],
  ['b.ogg', '3.0', '-c:a libvorbis'],
  ['a.opus', '5.1', '-c:a libopus'],
  ['a.webm', '7.1', '-c:a libopus'],
  ['b.webm', '5.0', '-c:a libvorbis'],
  ['a.mkv', '5.1', '-c:a pcm_s16le'],
  ['b.mkv', '5.1', '-c:a dca -strict -2'],
  ['c.mkv', '5.1(side)', '-c:a truehd -strict -2'],
  ['a.mp4', '5.1', '-c:a aac'],
  ['a.m4a', '5.1', '-c:a alac'],
  ['a.ts', '5.1', '-c:a eac3'],
  ['a.vob', '5.1', '-c:a ac3'],
])('takes the centre of %s in %s', async (name, layout, options) => {
  const rear = layout.includes('side') ? 'SL' : 'BL';
  const graph = `amerge=inputs=4,pan=${layout}|FC=c0|FL=0.5*c1|FR=0.5*c2${layout === '3.0' ? '' : `|${rear}=0.5*c3`}`;
  const bytes = convert(name, `${inputs} -filter_complex ${graph} -ar 48000 ${options}`);
  expect(await likenessOf(bytes)).toBeGreaterThan(0.9);
});

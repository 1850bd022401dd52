/** A word's time is the one that a player shows: files with gaps, late starts and cuts, as ffmpeg writes them. */
import { expect, it } from 'vitest';
import { correlation, decode } from '../server/audio/support.js';
import { cut } from '../server/support/bytes.js';
import { recording } from '../support/speech.js';
import { convert } from './ffmpeg.js';

const { path, samples: speech } = recording('austen-0870');
const TAIL_SECONDS = 5;

/** By how many seconds the recording's end comes later than in the original, to the nearest millisecond. */
async function delayOf(bytes: Uint8Array, expected: number) {
  const { samples, warnings } = await decode(cut(bytes, [5000]));
  expect(warnings).toEqual([]);
  const tail = speech.subarray(16_000 * TAIL_SECONDS, 16_000 * TAIL_SECONDS + 4000);
  const shifts = Array.from({ length: 3201 }, (_, index) => Math.round(16_000 * expected) + index - 1600);
  const fits = shifts.map(
    (shift) =>
      correlation(tail, samples.slice(16_000 * TAIL_SECONDS + shift, 16_000 * TAIL_SECONDS + shift + 4000)) || 0,
  );
  expect(Math.max(...fits)).toBeGreaterThan(0.8);
  return shifts[fits.indexOf(Math.max(...fits))] / 16_000;
}

const jump = (seconds: number) => `-af asetpts=PTS+gte(T\\,2)*${seconds}/TB`;

// Packets' times in WebM are in milliseconds.
it.each([
  ['gap.m4a', 10, `${jump(10)} -c:a aac`],
  ['fragments.mp4', 10, `${jump(10)} -c:a aac -movflags frag_keyframe+delay_moov -frag_duration 500000`],
  ['gap.mkv', 10, `${jump(10)} -c:a aac`],
  ['long-gap.webm', 100, `${jump(100)} -c:a libopus`],
  ['short-gap.webm', 0.1, `${jump(0.1)} -c:a libopus`],
  ['short-gaps.webm', 0.6, '-c:a libopus -bsf:a setts=ts=TS+floor(min(N\\,200)/20)*60'],
  ['tiny-gaps.webm', 0.4, '-c:a libopus -bsf:a setts=ts=TS+min(N\\,200)*2'],
  ['wavering.webm', 0, '-c:a libopus -bsf:a setts=ts=TS+mod(N\\,2)*18'],
])('keeps the time in %s', async (name, seconds, options) => {
  expect(Math.abs((await delayOf(convert(name, `-i ${path} ${options}`), seconds)) - seconds)).toBeLessThan(0.07);
});

it.each([
  ['late.mp4', '-c:v mpeg4 -c:a aac'],
  ['late.mov', '-c:v mpeg4 -c:a pcm_s24be'],
  ['late.mkv', '-c:v mpeg4 -c:a aac'],
  ['late.ts', '-c:v mpeg2video -c:a aac'],
  ['late.mpg', '-r 25 -c:a mp2 -ar 48000'],
  ['late.flv', '-c:a aac'],
  ['late.webm', '-c:v libvpx -c:a libopus'],
])('starts the sound of %s 4 s after its picture', async (name, options) => {
  const bytes = convert(name, `-f lavfi -i color=size=16x16:rate=5:duration=12 -itsoffset 4 -i ${path} ${options}`);
  expect(Math.abs((await delayOf(bytes, 4)) - 4)).toBeLessThan(0.07);
});

it.each([
  ['joined-late.webm', '-c:a libopus'],
  ['joined-late.mkv', '-c:a aac'],
])('starts at 0 with %s, whose clock does not', async (name, options) => {
  expect(Math.abs(await delayOf(convert(name, `-i ${path} ${options} -output_ts_offset 500`), 0))).toBeLessThan(0.07);
});

it.each(['-ss 4', '-ss 4 -t 2'])('starts at 0 with a FLAC that was cut with %s', async (options) => {
  const { samples, warnings } = await decode([convert('cut.flac', `${options} -i ${path} -c copy`)]);
  expect(warnings).toEqual([]);
  const starts = Array.from({ length: 9000 }, (_, index) => 60_000 + index);
  expect(
    starts.some((start) => samples.slice(0, 500).every((sample, at) => Math.abs(sample - speech[start + at]) < 1e-4)),
  ).toBe(true);
});

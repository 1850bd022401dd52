/** Recordings whose written forms once came out wrong, and others of their kinds from ffmpeg's flite filter. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { srtWriter } from '../../../clients/output/subtitles.js';
import { writeAll } from '../../../clients/output/text.js';
import { decodeAudio, serve, Transcriber } from '../../../dist/server/index.js';
import { s16le } from '../../server/support/bytes.js';
import { runCli } from '../../server/support/cli.js';
import { TestClient } from '../../server/support/client.js';
import { httpAt } from '../../server/support/http.js';
import { join, silence } from '../../support/sounds.js';
import { convert } from '../ffmpeg.js';

const transcriber = await Transcriber.start({ workers: 1 });
const server = await serve({ port: 0, workers: 1 });
afterAll(() => Promise.all([transcriber.close(), server.close()]));

const pathOf = (name: string) => fileURLToPath(new URL(`../../../../shared/faults/${name}.wav`, import.meta.url));
const fileOf = (name: string) => readFileSync(pathOf(name));
const say = (text: string) => convert('said.wav', ['-f', 'lavfi', '-i', `flite=voice=rms:text=${text}`]);
const CARD = '4539 1488 0343 6467.';
const BILL = 'Please send us the bill when it is ready.';

async function withPauses(seconds: number, ...parts: string[]) {
  const sounds = await Promise.all(parts.map((part) => decodeAudio(say(part), 16_000)));
  return s16le(join(...sounds.flatMap((sound) => [sound, silence(seconds)])));
}

it.each([
  ['between', 'The repair will cost between $500 and $5,000.'],
  ['range', 'A house there sells for two to three hundred thousand dollars.'],
  ['tablets', 'Take two 20 milligram tablets after lunch.'],
  ['breaks', 'The runners get two 30-second breaks in each round.'],
  ['inch', 'The hole is five thirty seconds of an inch wide.'],
  ['pressure', 'His pressure is steady at 120 over 80.'],
  ['card', CARD],
  ['uk-number', 'Our London office is on +44 2079460958.'],
  ['dot-com', 'She worked at a dot-com for three years.'],
])('writes %s.wav as "%s"', async (name, expected) => {
  const { utterances } = await transcriber.transcribe(fileOf(name));
  expect(utterances.map(({ text }) => text)).toEqual([expected]);
});

it('keeps the card number whole in a live stream', async () => {
  const audio = s16le(await decodeAudio(fileOf('card'), 16_000));
  const frames = Array.from({ length: Math.ceil(audio.length / 640) }, (_, index) =>
    audio.subarray(640 * index, 640 * (index + 1)),
  );
  const client = await TestClient.connect(`${server.url}?encoding=s16le&sampleRate=16000`);
  await client.send(...frames).end();
  expect(client.all('utterance').map(({ text }) => text)).toEqual([CARD]);
});

it.each([
  [0.6, ['my number is eight two zero five five', 'eight four one', 'seven one eight'], 'My number is 82055841718.'],
  [1.2, ['call me on two four seven', 'nine six six', 'six nine seven two'], 'Call me on 247-966-6972.'],
  [
    0.8,
    ['the account number is ninety seven forty seven', 'thirty seven eighty eight'],
    'The account number is 97473788.',
  ],
])('loses no group of a number with %s s more between them: %j', async (seconds, parts, expected) => {
  const { utterances } = await transcriber.transcribe(await withPauses(seconds, ...parts), { encoding: 's16le' });
  expect(utterances.map(({ text }) => text)).toEqual([expected]);
});

it('keeps a title with its name in subtitles', async () => {
  const { stdout } = await runCli(['transcribe', '--workers', '1', '--format', 'srt', pathOf('title-cue')]);
  expect(stdout).toContain('Mr. Brown');
  expect(stdout).toContain('Dr. Green');
});

it.each([
  ['we walked over to the house and asked for doctor', 'green who had gone to the city', /(doctor|Dr\.) Green/i],
  ['i think you should see a doctor', 'green tea will not help', /doctor\.\n\n/],
])('tells a title from a noun before a pause: %s', async (first, second, pattern) => {
  const { utterances } = await transcriber.transcribe(await withPauses(0.9, first, second), { encoding: 's16le' });
  expect(writeAll(srtWriter(), utterances)).toMatch(pattern);
});

it('gives boosted words their capitals only as names', async () => {
  const textOf = async (file: Buffer) => (await transcriber.transcribe(file, { boost: ['US', 'IT', 'Bill'] })).text;
  expect(await textOf(fileOf('prompt-case'))).toBe(BILL);
  expect(await textOf(say('please ask Bill about the report'))).toBe('Please ask Bill about the report.');
  expect(await textOf(say('call the I T department'))).toBe('Call the IT department.');
  expect(await textOf(say('she lives in the U S now'))).toMatch(/^She lives in the U\.?S\.? now\.$/);
});

it('does so for the words of an OpenAI prompt', async () => {
  const body = new FormData();
  body.set('file', new Blob([fileOf('prompt-case')]), 'prompt-case.wav');
  body.set('model', 'whisper-1');
  body.set('prompt', 'US, IT, Bill');
  const response = await fetch(httpAt(server.url, '/v1/audio/transcriptions'), { method: 'POST', body });
  expect(await response.json()).toMatchObject({ text: BILL });
});

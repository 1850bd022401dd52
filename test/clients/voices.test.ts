import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import type { SpeechStream } from '../../dist/clients/index.js';
import { readQuery } from '../../server/protocols/stream-query.js';
import { s16le, wav } from '../server/support/bytes.js';
import { openServer } from '../server/support/shared-server.js';
import { inNoise, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { CALL, DIALOGUE, higher, interleaved, SAMPLES } from '../support/voices.js';
import { run } from './support/broken-streams.js';
import { only, open, spoken } from './support/streams.js';

const reader = recording('austen-0870').samples;
const command = higher(recording('go-forward').samples);

it('resolves to the mended transcript of an upload, which keeps its alternatives', async () => {
  const stream = open((await openServer()).url, { speakers: true, quality: 'best' });
  const mended: unknown[] = [];
  stream.on('mended', ({ utterances }) => mended.push(...utterances));
  stream.send(s16le(join(DIALOGUE, silence(1), inNoise(recording('austen-0890').samples))));
  const { utterances, words } = await stream.end();
  expect(utterances.map(({ speaker }) => speaker)).toEqual([0, 1, 0, expect.any(Number)]);
  expect(utterances).toMatchObject(mended);
  expect(utterances[3].alternatives[0].words[0].speaker).toBe(utterances[3].speaker);
  expect(words).toEqual(utterances.flatMap((utterance) => utterance.words));
});

const speakersOf = (utterances: readonly { speaker?: number }[]) => utterances.map(({ speaker }) => speaker);
const inTurns = (...turns: Float32Array[]) => join(...turns.flatMap((samples) => [samples, silence(1)]));
const after = (index: number) => ({ down: new RegExp(`"type":"utterance","index":${index}.*?"type":"block"`, 's') });
/** With hindsight, an utterance may come after the last block of the quicker channel. */
const TWO_CHANNELS = { multichannel: true, channels: 2, hindsight: false };
const heardAgain = (text: string) =>
  text.match(/"type":"utterance".*?"text":"\w+/g)?.map((start) => start.split('"').at(-1));
const { absent: third } = SAMPLES;

it('keeps the number of a speaker who is not in the audio that is sent again, and gives a newcomer the next', async () => {
  const audio = s16le(inTurns(command, reader, silence(8), reader, third, command));
  const { utterances, events, traffic } = await run([after(2)], (stream) => stream.send(audio), { speakers: true });
  expect(heardAgain(traffic[1].down)?.indexOf('Go')).toBeGreaterThan(0);
  expect(speakersOf(utterances)).toEqual([0, 1, 1, 2, 0]);
  expect(only('mended', events)).toEqual([]);
});

it("keeps each channel's numbers, after those of known voices", async () => {
  const left = inTurns(command, reader, silence(4), reader, command);
  const right = inTurns(silence(12), third, silence(9), third);
  const audio = new Blob([s16le(interleaved([join(left, silence(3)), right]))]);
  const options = { ...TWO_CHANNELS, knownSpeakers: [wav(s16le(SAMPLES.reader))] };
  const { utterances, traffic } = await run([after(3)], (stream) => stream.send(audio), options);
  const [first, second] = [0, 1].map((own) => speakersOf(utterances.filter(({ channel }) => channel === own)));
  expect(heardAgain(traffic[1].down)?.indexOf('Go')).toBeGreaterThan(0);
  expect([first, second]).toEqual([
    [1, 0, 0, 1],
    [1, 1],
  ]);
});

it('sends a file again from its start, which gives the same speakers, mended', async () => {
  const options = { encoding: undefined, pace: 'upload', knownSpeakers: [wav(s16le(third))] } as const;
  const { utterances, events } = await run(
    [{ down: /"stable":[1-9].*?"type":"block"/s }],
    (stream) => stream.send(wav(s16le(DIALOGUE))),
    options,
  );
  expect(speakersOf(utterances)).toEqual([1, 2, 1]);
  expect(speakersOf(only('mended', events)[0].utterances)).toEqual([1, 2, 1]);
});

it('gives a server that takes no samples none, and says so', async () => {
  const old = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => old.close());
  old.on('connection', (socket) => socket.send('{"type":"ready"}'));
  await once(old, 'listening');
  const stream = open(`ws://127.0.0.1:${(old.address() as AddressInfo).port}`, { knownSpeakers: [wav(s16le(third))] });
  await expect(stream.end()).rejects.toMatchObject({
    code: 'invalid_option',
    message: expect.stringContaining('takes no knownSpeakers'),
  });
});

it('fails before any word if the server would not redact', async () => {
  const old = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => old.close());
  const message = readQuery(new URLSearchParams('unheard=pci')).complaints[0].replace('unheard', 'redact');
  old.on('connection', (socket) =>
    socket.send(JSON.stringify({ type: 'warning', code: 'unknown_parameter', message })),
  );
  await once(old, 'listening');
  const stream = open(`ws://127.0.0.1:${(old.address() as AddressInfo).port}`, { redact: ['pci'] });
  await expect(stream.end()).rejects.toMatchObject({
    code: 'invalid_option',
    message: expect.stringContaining('takes no redact'),
  });
});

it.each([
  ['in the first utterance', /"stable":[1-9].*?"type":"block"/s],
  ['after the second', /"type":"utterance","index":1.*"type":"block"/s],
])('hears each word of each channel once after a drop %s', async (_, down) => {
  const send = (stream: SpeechStream) => void stream.send(s16le(interleaved(CALL)));
  const { words } = await run([{ down }], send, TWO_CHANNELS);
  const [left, right] = [0, 1].map((own) => spoken(words.filter(({ channel }) => channel === own)));
  expect(left.match(/leisure to consider|power to do/g)).toHaveLength(2);
  expect(right).toBe('go forward ten meters go forward ten meters');
});

import { expect, it } from 'vitest';
import type { SpeechStream } from '../../dist/clients/index.js';
import { matchSpeakers, renameSpeakers } from '../../dist/clients/speaker-names.js';
import { s16le } from '../server/support/bytes.js';
import { openServer } from '../server/support/shared-server.js';
import { inNoise, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { CALL, DIALOGUE, higher, interleaved } from '../support/voices.js';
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

it('keeps the numbers of two speakers when the connection drops as the second speaks', async () => {
  const talk = (stream: SpeechStream) => {
    for (const samples of [reader, command, command, command, command, reader])
      stream.send(s16le(join(samples, silence(1))));
  };
  const fifthUtterance = /"type":"utterance","index":4/;
  const { utterances, events, traffic } = await run([{ down: fifthUtterance }], talk, { speakers: true });
  // The new session has heard the two in the other order.
  expect(traffic[1].down).toMatch(/"text":"And[^}]*"speaker":1/);
  expect(utterances.map(({ speaker }) => speaker)).toEqual([0, 1, 1, 1, 1, 0]);
  expect(only('mended', events)).toEqual([]);
});

it("gives a new session's other speakers the numbers that are free", () => {
  const words = (...speakers: number[]) =>
    speakers.map((speaker, start) => ({ word: 'word', start, end: start + 1, confidence: 1, speaker }));
  const names = matchSpeakers(words(2, 2, 2, 0, 0), words(0, 0, 1, 1, 1));
  expect(renameSpeakers(words(3, 2, 1, 0), names)).toEqual(words(3, 1, 0, 2));
});

it.each([
  ['in the first utterance', /"stable":[1-9].*?"type":"block"/s],
  ['after the second', /"type":"utterance","index":1.*"type":"block"/s],
])('hears each word of each channel once after a drop %s', async (_, down) => {
  const send = (stream: SpeechStream) => void stream.send(s16le(interleaved(CALL)));
  const { words } = await run([{ down }], send, { multichannel: true, channels: 2 });
  const [left, right] = [0, 1].map((own) => spoken(words.filter(({ channel }) => channel === own)));
  expect(left.match(/leisure to consider|power to do/g)).toHaveLength(2);
  expect(right).toBe('go forward ten meters go forward ten meters');
});

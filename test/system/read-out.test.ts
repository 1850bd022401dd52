/** Numbers and addresses from speech to their written forms. ffmpeg's flite filter speaks them. */
import { afterAll, describe, expect, it } from 'vitest';
import { decodeAudio, serve, Transcriber } from '../../dist/server/index.js';
import { s16le } from '../server/support/bytes.js';
import { TestClient } from '../server/support/client.js';
import { join, silence } from '../support/sounds.js';
import { convert } from './ffmpeg.js';

const transcriber = await Transcriber.start({ workers: 1 });
afterAll(() => transcriber.close());

const say = (text: string) => convert('said.wav', ['-f', 'lavfi', '-i', `flite=voice=rms:text=${text}`]);
const TOLL_FREE = 'call one eight hundred five five five one two one two';

describe.each(['best', 'balanced', 'fast'] as const)('at quality %s', (quality) => {
  it.each([
    ['enter seven one five four', 'Enter 7154.'],
    [TOLL_FREE, 'Call 1-800-555-1212.'],
    ['it costs one point five million dollars', 'It costs $1.5 million.'],
    ['we paid twelve dollars and eighty five cents', 'We paid $12.85.'],
    ['my date of birth is eleven twenty seven fifty seven', 'My date of birth is 11/27/57.'],
    ['the meeting starts at three thirty p m', 'The meeting starts at 3:30 p.m.'],
    ['there were two or three hundred people', 'There were two or three hundred people.'],
  ])('%s → %s', async (spoken, expected) => {
    expect((await transcriber.transcribe(say(spoken), { quality })).text).toBe(expected);
  });

  it('waits longer for the next digit than for the next word', async () => {
    const textsOf = async (...parts: string[]) => {
      const [first, second] = await Promise.all(parts.map((part) => decodeAudio(say(part), 16_000)));
      const audio = s16le(join(first, silence(0.7), second));
      const { utterances } = await transcriber.transcribe(audio, { quality, encoding: 's16le' });
      return utterances.map(({ text }) => text);
    };
    expect(await textsOf('my number is six one seven', 'five five five one two one two')).toEqual([
      'My number is 617-555-1212.',
    ]);
    expect(await textsOf('call me on monday', 'thank you very much')).toHaveLength(2);
  });
});

it.each([
  ['numerals=true', 'call 1-800-555-1212'],
  ['smart_format=true', 'Call 1-800-555-1212.'],
])("gives the same on Deepgram's route with %s", async (query, expected) => {
  const server = await serve({ port: 0, workers: 1 });
  const client = await TestClient.connect(server.url.replace('/v1/stream', `/v1/listen?${query}`));
  await client.send(say(TOLL_FREE), { type: 'CloseStream' }).closed;
  await server.close();
  const finals = client.messages.filter((message) => message.is_final);
  expect(finals.flatMap(({ channel }) => channel.alternatives[0].transcript || []).join(' ')).toBe(expected);
});

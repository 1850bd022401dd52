/** "The words now" is not "the sentence is over". */
import { expect, it } from 'vitest';
import { excerpt, join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { s16le } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at } from './support/http.js';
import { openServer } from './support/shared-server.js';

const server = await openServer();
const connect = () => TestClient.connect(at(server.url, '/v1/stream?encoding=s16le'));
const FLUSH = { type: 'flush' };

const { samples } = recording('austen-0870');
const whole = await (await connect()).send(s16le(samples)).end();
const timesOf = (text: string) => whole.words.find(({ word }) => word === text) as (typeof whole.words)[0];
const split = (seconds: number) => [excerpt(samples, 0, seconds), excerpt(samples, seconds, 99)];
const textsOf = (client: TestClient) => client.all('utterance').map(({ text }) => text);

it.each([
  ['a flush', [], [FLUSH]],
  ['a short pauseMs', [{ type: 'configure', pauseMs: 200 }], []],
])('gives the words at a brief pause on %s, and goes on with their sentence', async (_way, before, atPause) => {
  const [head, tail] = split((timesOf('be').end + timesOf('prudently').start) / 2);
  const client = (await connect()).send(...before, s16le(join(head, silence(0.3))), ...atPause);
  await client.first('utterance', ({ text }) => text.includes('might be'));
  await client.send(s16le(tail)).end();
  expect(client.text).toBe(whole.text);
  expect(textsOf(client).join(' ')).toMatch(/might be,? prudently/);
});

it.each(['leisure', 'consider', 'prudently', 'power'])('does not cut "%s" in two on a flush', async (word) => {
  const { start, end } = timesOf(word);
  const [head, tail] = split((start + end) / 2);
  const client = await (await connect()).send(s16le(head), FLUSH, s16le(tail)).end();
  expect(client.text).toBe(whole.text);
  expect(client.all('utterance')[1].words.map((heard) => heard.word)).toContain(word);
  expect(textsOf(client)[0]).toMatch(/[\w,]$/);
});

it('gives the word that a flush fell in, if no more audio comes', async () => {
  const client = (await connect()).send(s16le(split(timesOf('power').end - 0.1)[0]), FLUSH);
  await client.first('utterance', ({ words }) => words.at(-1).end > timesOf('power').start + 0.1);
  expect(client.text).toMatch(/prudently in his \w+$/);
  await client.end();
});

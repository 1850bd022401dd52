import { afterAll, expect, it } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { replayAsOneSession } from '../clients/support/streams.js';
import { join, silence } from '../support/sounds.js';
import { recording } from '../support/speech.js';
import { CALL, interleaved } from '../support/voices.js';
import { s16le, wav } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, httpAt } from './support/http.js';
import { openServer } from './support/shared-server.js';

const server = await openServer();
const small = await serve({ port: 0, workers: 1, maxSessions: 5, apiKey: ['one', 'two'], maxSessionsPerKey: 3 });
afterAll(() => small.close());

const raw = s16le(interleaved(CALL));
const file = wav(raw, { channels: 2 });
const command = recording('go-forward').samples;
const RAW = 'multichannel=true&encoding=s16le';
const UTTERANCES = [
  { channel: 0, text: expect.stringMatching(/^And M.* leisure .* for them/) },
  { channel: 1, text: expect.stringMatching(/^Go forward/) },
  { channel: 1, text: expect.stringMatching(/^Go forward/) },
];

const connect = (query: string) => TestClient.connect(`${server.url}?${query}`);

it('gives each channel the words that it has alone, in one transcript by time', async () => {
  const [both, ...alone] = await Promise.all(
    ['multichannel=true', 'channel=0', 'channel=1'].map(async (query) => (await connect(query)).send(file).end()),
  );
  expect(replayAsOneSession(both.messages).utterances).toMatchObject(UTTERANCES);
  for (const [channel, { words }] of alone.entries()) {
    expect(both.words.filter((word) => word.channel === channel)).toEqual(words.map((word) => ({ ...word, channel })));
  }
});

it("numbers and mends each channel's speakers, and gives every channel of a file the vocabulary", async () => {
  const client = await connect('multichannel=true&speakers=true&mend=true');
  await client.send({ type: 'configure', boost: [{ phrase: 'Meeturz', weight: 10 }] }, file).end();
  expect(client.all('vocabulary')).toHaveLength(1);
  expect(client.text).toContain('meeturz');
  expect(client.messages.at(-2)).toMatchObject({
    type: 'mended',
    utterances: UTTERANCES.map((utterance, index) => ({ ...utterance, index, speaker: 0 })),
  });
});

it("drops one channel's echo of another, also where each has a transcript of its own", async () => {
  const echo = join(silence(0.1), command).map((sample) => 0.1 * sample);
  const body = wav(s16le(interleaved([echo, command])), { channels: 2 });
  const client = await (await connect('multichannel=true')).send(body).end();
  expect(client.all('utterance')).toMatchObject([UTTERANCES[1]]);
  const url = httpAt(server.url, '/v1/listen?multichannel=true');
  const { results } = await (await fetch(url, { method: 'POST', body })).json();
  expect(results.channels.map(({ alternatives }) => alternatives[0].transcript)).toEqual(['', 'go forward ten meters']);
});

it('does not wait for a silent channel', async () => {
  const client = await connect(`${RAW}&channels=2&quality=fast`);
  client.send(s16le(interleaved([silence(5), command])));
  expect(await client.first('utterance')).toMatchObject({ channel: 1 });
  await client.end();
});

it.each([
  [`${RAW}&channels=2&channel=1`, 'invalid_option', 'Leave one of them out'],
  [`${RAW}&graph=true`, 'invalid_option', 'graph does not go with multichannel'],
  [`${RAW}&channels=21`, 'limit_exceeded', '20 at most'],
])('refuses ?%s', async (query, code, cause) => {
  expect(await (await connect(query)).first('error')).toMatchObject({ code, message: expect.stringContaining(cause) });
});

it("counts each channel against the key's and the server's sessions, and gives them back", async () => {
  const open = (key: string, query: string) =>
    TestClient.connect(`${small.url}?${query}`, { headers: { authorization: `Bearer ${key}` } });
  const refusal = (cause: RegExp) => ({ code: 'over_capacity', message: expect.stringMatching(cause) });
  const first = await open('one', `${RAW}&channels=3`);
  expect(await (await open('one', '')).first('error')).toMatchObject(refusal(/of this key/));
  expect(await (await open('two', `${RAW}&channels=3`)).first('error')).toMatchObject(refusal(/3 channels.* All 5 /));
  const late = (await open('two', 'multichannel=true')).send(wav(Buffer.alloc(8000), { channels: 4 }));
  expect(await late.first('error')).toMatchObject(refusal(/4 channels.* of this key/));
  await first.end();
  const both = await Promise.all([open('one', `${RAW}&channels=2`), open('two', `${RAW}&channels=3`)]);
  for (const client of both) expect((await client.end()).messages.at(-1)).toEqual({ type: 'done' });
});

it("gives Deepgram's results for each channel, and finalizes the one that is named", async () => {
  const query = 'multichannel=true&encoding=linear16&sample_rate=16000&channels=2&punctuate=true';
  const client = await TestClient.connect(at(server.url, `/v1/listen?${query}`));
  await client.send(raw, { type: 'Finalize', channel: 1 }, { type: 'Finalize', channel: 2 }, { type: 'CloseStream' })
    .closed;
  const results = client.messages.filter(({ type }) => type === 'Results');
  const textOf = (channel: number) =>
    results
      .filter(({ channel_index }) => `${channel_index}` === `${channel},2`)
      .map((result) => result.channel.alternatives[0].transcript)
      .join(' ');
  expect(textOf(0)).toEqual(UTTERANCES[0].text);
  expect(textOf(1)).toMatch(/^Go forward.* Go forward/);
  expect(results.filter(({ from_finalize }) => from_finalize)).toMatchObject([{ channel_index: [1, 2] }]);
  expect(client.messages).toContainEqual(expect.objectContaining({ description: expect.stringContaining('0 to 1') }));
  expect(client.messages.at(-1)).toMatchObject({ type: 'Metadata', channels: 2 });
});

it("gives each channel of a recording its place in Deepgram's answer", async () => {
  const url = httpAt(server.url, '/v1/listen?multichannel=true&utterances=true');
  const body = wav(s16le(interleaved([silence(3), command])), { channels: 2 });
  const { metadata, results } = await (await fetch(url, { method: 'POST', body })).json();
  expect(metadata.channels).toBe(2);
  expect(results.channels.map(({ alternatives }) => alternatives[0].transcript)).toEqual(['', 'go forward ten meters']);
  expect(results.utterances).toMatchObject([{ channel: 1 }]);
});

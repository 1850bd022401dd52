import { expect, it, onTestFinished } from 'vitest';
import { TestClient } from '../support/client.js';
import { at, handshake, httpAt, post } from '../support/http.js';
import { API_KEY, keyedServer, openServer } from '../support/shared-server.js';
import { COMMAND, foreign, TURN_TEXTS, TWO_TURNS } from '../support/turns.js';

const PATH = '/v1/realtime?intent=transcription';
const COMMIT = { type: 'input_audio_buffer.commit' };
const append = (bytes: Buffer) => ({ type: 'input_audio_buffer.append', audio: bytes.toString('base64') });
const update = (input: object) => ({ type: 'session.update', session: { type: 'transcription', audio: { input } } });
const isCompleted = ({ type }: { type: string }) => type.endsWith('.completed');

async function session(input: object, ...events: (object | string)[]) {
  const client = await TestClient.connect(at((await openServer()).url, PATH));
  onTestFinished(() => client.socket.close());
  return foreign(client.send(update({ format: { type: 'audio/pcm', rate: 16_000 }, ...input }), ...events));
}

it('makes an item of each turn with semantic_vad, whose deltas add up to its transcript', async () => {
  const { all, nth } = await session({ turn_detection: { type: 'semantic_vad' } }, append(TWO_TURNS));
  await nth(1, ({ transcript }) => transcript === TURN_TEXTS[1]);
  const items = all.filter(({ transcript }) => transcript);
  expect(items.map(({ transcript }) => transcript)).toEqual(TURN_TEXTS);
  for (const { item_id, transcript } of items) {
    const own = all.filter((event) => event.item_id === item_id);
    expect(own.map(({ delta = '' }) => delta).join('')).toBe(transcript);
    expect(own.map(({ type }) => type.split('.').at(-1)).join(' ')).toMatch(
      /^speech_started( delta)+ speech_stopped committed completed$/,
    );
  }
});

it('goes by silence alone by default', async () => {
  const { nth } = await session({}, append(TWO_TURNS.subarray(0, 3 * 32_000)));
  expect((await nth(1, ({ transcript }) => transcript)).transcript).toMatch(/^He was not,? \w+\W*$/);
});

it('leaves the items to a client that commits, and takes more audio in an event than may be parsed', async () => {
  const clear = { type: 'input_audio_buffer.clear' };
  const long = append(Buffer.concat([Buffer.alloc(800_000), COMMAND]));
  const { all, nth } = await session({ turn_detection: null }, append(COMMAND), clear, long, COMMIT, COMMIT);
  await nth(2, isCompleted);
  const [first, second] = all.filter(isCompleted);
  expect([first.transcript, second.transcript]).toEqual([expect.stringMatching(/^Go forward 10 meters\.?$/), '']);
  expect(all.findLast(({ type }) => type.endsWith('committed')).previous_item_id).toBe(first.item_id);
  expect(all.filter(({ type }) => type.includes('speech'))).toEqual([]);
});

it('keeps a word whole if audio goes on after a commit in it, and gives it at once if none does', async () => {
  const [head, tail] = [COMMAND.subarray(0, 30_000), COMMAND.subarray(30_000)];
  const streaming = await session({ turn_detection: null }, append(head), COMMIT, append(tail), COMMIT);
  const stopping = await session({ turn_detection: null }, append(head), COMMIT);
  await streaming.nth(2, isCompleted);
  expect(streaming.all.filter(isCompleted)).toMatchObject([
    { transcript: 'Go' },
    { transcript: expect.stringMatching(/^forward 10 meters/) },
  ]);
  expect((await stopping.nth(1, isCompleted)).transcript).toMatch(/^Go,? f/);
});

it('answers a bad event with an error, and goes on as before', async () => {
  const faults: [object | string, string][] = [
    ['{', 'not JSON'],
    [Buffer.alloc(2), 'binary frame'],
    [{ type: 'response.create' }, 'only transcribes'],
    [{ ...append(COMMAND), audio: 'a b=' }, 'base64'],
    [{ ...append(COMMAND), audio: 'A'.repeat(2 ** 24) }, '15 MiB'],
    [{ type: 'session.update', session: { type: 'realtime' } }, 'must be transcription'],
    [update({ transcription: { language: 'de' } }), 'only English'],
    [update({ transcription: { keywords: Array(10_001).fill('a') } }), 'Nothing was changed'],
    [update({ turn_detection: { silence_duration_ms: 'long' } }), 'whole number'],
    [update({ format: { type: 'audio/pcmu' } }), 'before the first audio'],
  ];
  const events = [append(Buffer.alloc(2)), ...faults.map(([event]) => event), update({})];
  const { all, nth } = await session({ transcription: { keywords: ['Dashwood'] } }, ...events);
  const last = await nth(2, ({ type }) => type === 'session.updated');
  expect(all.flatMap(({ error }) => error?.message ?? [])).toEqual(
    faults.map(([, text]) => expect.stringContaining(text)),
  );
  expect(last.session).toEqual(all[1].session);
});

it("takes a key, or a client secret, in OpenAI's subprotocols", async () => {
  const { url } = await keyedServer();
  const grant = await post(httpAt(url, '/v1/realtime/client_secrets'), '{}', { authorization: `Bearer ${API_KEY}` });
  const offer = (key: string) =>
    handshake(at(url, PATH), { protocols: ['realtime', `openai-insecure-api-key.${key}`] });
  for (const key of [API_KEY, JSON.parse(grant.body).value]) {
    expect(await offer(key)).toMatchObject({ status: 101, headers: { 'sec-websocket-protocol': 'realtime' } });
  }
  expect(await offer('wrong')).toMatchObject({ status: 401, body: expect.stringContaining('invalid_api_key') });
});

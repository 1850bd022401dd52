import { expect, it } from 'vitest';
import { readFluxQuery } from '../../../dist/server/protocols/deepgram/flux/query.js';
import { TurnInfos } from '../../../dist/server/protocols/deepgram/flux/turn-infos.js';
import { TestClient } from '../support/client.js';
import { at, handshake } from '../support/http.js';
import { keyedServer, openServer } from '../support/shared-server.js';
import { COMMAND, foreign, TURN_TEXTS, TWO_TURNS } from '../support/turns.js';

const server = await openServer();
const fluxAt = (query = '') => at(server.url, `/v2/listen?encoding=linear16&sample_rate=16000&${query}`);

async function messagesFor(query: string, ...frames: (object | string)[]) {
  const client = (await TestClient.connect(fluxAt(query))).send(...frames, { type: 'CloseStream' });
  expect((await client.closed).code).toBe(1000);
  const { all } = foreign(client);
  expect(all.map(({ sequence_id }) => sequence_id)).toEqual([...all.keys()]);
  return all;
}

it.each([
  ['eot_threshold=2', 'from 0 to 1'],
  ['eot_timeout_ms=soon', 'from 200 to 60000'],
  ['eager_eot_threshold=0.8', 'must not be above'],
  ['model=flux-general-multi', 'detects none'],
  ['model=flux-general-multi&language_hint=de', 'only English'],
  ['redact=phi', 'redact takes pci'],
])('refuses ?%s before the handshake', async (query, cause) => {
  const { status, headers } = await handshake(fluxAt(query));
  expect([status, headers['dg-error']]).toEqual([400, expect.stringContaining(cause)]);
});

it('needs the key', async () => {
  const { status, body } = await handshake(at((await keyedServer()).url, '/v2/listen'));
  expect([status, JSON.parse(body).err_code]).toEqual([401, 'INVALID_AUTH']);
});

it('ends each turn with all of its words, and has only updates for one that the stream cuts off', async () => {
  const all = await messagesFor(
    'eot_timeout_ms=3000',
    TWO_TURNS,
    { type: 'Configure', thresholds: { eot_threshold: 1 } },
    COMMAND,
  );
  const ends = all.filter(({ event, transcript }) => event === 'EndOfTurn' && transcript);
  expect(ends).toMatchObject(TURN_TEXTS.map((transcript) => ({ transcript, trigger: 'model' })));
  expect(all.map(({ event }) => (event?.endsWith('OfTurn') ? event[0] : '')).join('')).toMatch(/^(SE){2,}S$/);
  expect(all.at(-1)).toMatchObject({ event: 'Update', transcript: expect.stringMatching(/go forward 10 meters/i) });
});

it('answers each Configure, and changes nothing for a bad one', async () => {
  const changes = [
    { thresholds: { eot_threshold: 0.9 }, keyterms: 'Dashwood' },
    { thresholds: { eot_threshold: 0.9 }, keyterms: Array(10_001).fill('a') },
    { thresholds: { eot_timeout_ms: 900 }, numerals: true },
  ].map((fields) => ({ type: 'Configure', ...fields }));
  expect(await messagesFor('', ...changes, 'not JSON', { type: 'ForceEndTurn' })).toMatchObject([
    { type: 'Connected' },
    { type: 'ConfigureFailure', description: expect.stringContaining('array of strings') },
    { type: 'ConfigureFailure', description: expect.stringContaining('Nothing was changed') },
    { type: 'ConfigureSuccess', thresholds: { eot_threshold: 0.7, eot_timeout_ms: 900 }, keyterms: [] },
    { type: 'Warning', code: 'INVALID_MESSAGE' },
  ]);
});

it('takes an eager end back if speech goes on, and ends a turn whose words vanish', () => {
  const { settings } = readFluxQuery(new URLSearchParams('eager_eot_threshold=0.4'), {
    isEnglish: true,
    languages: ['en'],
  });
  const stream = { audioSeconds: 0, turnProbability: 0, languageOf: () => 'en' };
  const events: string[] = [];
  const infos = new TurnInfos(settings, stream, (info) => events.push((info as { event: string }).event));
  const words = ['go', 'on'].map((word) => ({ word, start: 0, end: 1, confidence: 1 }));
  const show = (keep: number, added: typeof words, stable: number, turnProbability: number) => {
    infos.apply({ type: 'transcript', seq: 0, keep, words: added, stable });
    Object.assign(stream, { turnProbability, audioSeconds: stream.audioSeconds + 1 });
    infos.update();
  };
  show(0, words.slice(0, 1), 1, 0.5);
  show(1, words.slice(1), 2, 0.5);
  stream.turnProbability = 0;
  infos.end({ words, text: 'go on', reason: 'likely', probability: 0.7 });
  show(2, words, 2, 0);
  show(2, [], 2, 0);
  expect(events.filter((event) => event !== 'Update').join(' ')).toBe(
    'StartOfTurn EagerEndOfTurn TurnResumed EagerEndOfTurn EndOfTurn StartOfTurn EndOfTurn',
  );
});

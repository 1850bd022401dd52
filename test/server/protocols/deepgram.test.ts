/** What the real SDK cannot send, or real speech cannot be made to do. test/system has the SDK. */

import { afterAll, describe, expect, it, vi } from 'vitest';
import { serve } from '../../../dist/server/index.js';
import { readConfigure } from '../../../dist/server/protocols/deepgram/configure.js';
import { readListenQuery } from '../../../dist/server/protocols/deepgram/query.js';
import { refuse } from '../../../dist/server/protocols/deepgram/refusal.js';
import { Segments } from '../../../dist/server/protocols/deepgram/segments.js';
import { recording } from '../../support/speech.js';
import { stopClocks } from '../../support/time.js';
import { s16le, wav } from '../support/bytes.js';
import { TestClient } from '../support/client.js';
import { at, handshake, httpAt } from '../support/http.js';

const server = await serve({ port: 0, workers: 1 });
afterAll(() => server.close());

const ENGLISH = { isEnglish: true, languages: ['en'] };
const listenAt = (query = '') => at(server.url, `/v1/listen?${query}`);

it.each([
  ['encoding=amr-nb&sample_rate=8000', '"amr-nb" is not supported'],
  ['encoding=linear16', 'sample_rate must be given'],
  ['encoding=linear16&sample_rate=16', 'sampleRate as 16'],
  ['endpointing=soon', 'endpointing must be a whole number'],
  ['interim_results=%0D%0Ayes', 'true or false'],
  ['language=de', 'only English'],
  ['language_hint=en&language_hint=de', 'only English'],
  ['language=multi', 'detects none'],
  ['redact=pci&redact=pii', 'or aggressive_numbers, not'],
  ['paragraphs=true', 'not supported in a live stream'],
  ['keywords=Nguyen:-2', 'cannot suppress'],
  ['replace=:new', 'replace must be FIND:NEW'],
  ['extra=key', 'extra must be KEY:VALUE'],
  [`tag=${'a'.repeat(129)}`, 'at most 128'],
])('refuses ?%s before the handshake', async (query, cause) => {
  const { status, headers, body } = await handshake(listenAt(query));
  expect([status, headers['dg-error']]).toEqual([400, expect.stringContaining(cause)]);
  expect(JSON.parse(body)).toMatchObject({ err_msg: headers['dg-error'], request_id: headers['dg-request-id'] });
});

it('gives each kind of error a code of its own', async () => {
  const statuses = [400, 401, 403, 408, 413, 422, 426, 429, 500, 503, 507];
  const codes = await Promise.all(statuses.map(async (status) => (await refuse(status, '').json()).err_code));
  expect(new Set(codes).size).toBe(statuses.length);
  expect(await (await fetch(httpAt(server.url, '/v1/listen'))).json()).toMatchObject({ err_code: 'UPGRADE_REQUIRED' });
});

it.each([
  ['/v1/models', 200, { data: [{ id: 'neural' }], stt: [{ name: 'neural', languages: ['en'] }] }],
  ['/v1/models/nova-3', 200, { id: 'nova-3', name: 'neural' }],
  ['/v1/models/%ff', 400, { error: { type: 'invalid_request_error' } }],
])('answers GET %s with %d', async (path, status, body) => {
  const response = await fetch(httpAt(server.url, path));
  expect([response.status, await response.json()]).toMatchObject([status, body]);
});

it.each([
  ...['callback=http://127.0.0.1:9', 'search=go', 'summarize=v2', 'custom_topic=a', 'custom_intent=a'],
  ...['detect_entities', 'intents', 'measurements', 'sentiment', 'topics'].map((name) => `${name}=True`),
  ...['detect_language=true', 'detect_language=en&detect_language=de', 'alternatives=2'],
])('refuses ?%s by name, live and for a recording', async (query) => {
  const refusal = {
    err_code: 'Bad Request',
    err_msg: expect.stringMatching(`^${query.split('=')[0]} is not supported`),
  };
  expect(JSON.parse((await handshake(listenAt(query))).body)).toMatchObject(refusal);
  const response = await fetch(httpAt(server.url, `/v1/listen?${query}`), { method: 'POST', body: 'RIFF' });
  expect(await response.json()).toMatchObject(refusal);
});

it('refuses dictation without punctuate', async () => {
  expect(JSON.parse((await handshake(listenAt('dictation=true'))).body).err_msg).toMatch(/^dictation needs punctuate/);
});

it('takes options that ask for nothing, and an empty frame for CloseStream', async () => {
  const query = 'model=nova-3&language=en-US&sentiment=False&search=&detect_language=false&novel=1&mip_opt_out=true';
  const client = (await TestClient.connect(listenAt(query))).send({ type: 'Configure' }, 'hello', new Uint8Array());
  expect((await client.closed).code).toBe(1000);
  expect(client.messages).toMatchObject([
    { type: 'ConfigureSuccess' },
    { type: 'Error', variant: 'SchemaError' },
    { type: 'Metadata', duration: 0, channels: 0 },
  ]);
});

it('closes with DATA-0000 on audio that it cannot decode', async () => {
  const client = (await TestClient.connect(listenAt())).send(Buffer.alloc(10_000, 'not audio'), {
    type: 'CloseStream',
  });
  expect(await client.closed).toEqual({ code: 1008, reason: expect.stringMatching(/^DATA-0000: The audio/) });
});

it('closes with NET-0001 after ten idle seconds, unless it is kept alive', async () => {
  stopClocks('timeouts', 'performance');
  const [idle, alive] = await Promise.all([TestClient.connect(listenAt()), TestClient.connect(listenAt())]);
  vi.advanceTimersByTime(6000);
  await alive.send({ type: 'KeepAlive' }).hasBeenRead();
  vi.advanceTimersByTime(6000);
  expect(await idle.closed).toEqual({ code: 1011, reason: expect.stringContaining('NET-0001') });
  expect((await alive.send({ type: 'CloseStream' }).closed).code).toBe(1000);
  expect(alive.messages).toMatchObject([{ type: 'Metadata' }]);
});

const command = s16le(recording('go-forward').samples);

it('takes keyterms and features from Configure for the audio that follows', async () => {
  const client = await TestClient.connect(listenAt('encoding=linear16&sample_rate=16000&keyterm=ten+Meeturz'));
  const configure = (fields: object) => ({ type: 'Configure', ...fields });
  client.send(configure({ keyterms: 'one' }), configure({ keyterms: null, features: { punctuate: true } }), command);
  await client.send({ type: 'Finalize' }, configure({ keyterms: [] }), command, { type: 'CloseStream' }).closed;
  const told = client.messages.map((message) => message.channel?.alternatives[0].transcript ?? message.type);
  expect(told.join(' ')).toMatch(
    /^ConfigureFailure ConfigureSuccess Go forward ten Meeturz.*ConfigureSuccess .* meters\./,
  );
});

describe('Configure', () => {
  const configured = (query: string, message: Record<string, unknown>) =>
    readConfigure(message, readListenQuery(new URLSearchParams(query), ENGLISH), ENGLISH);

  it.each([
    ['punctuate=true', { smart_format: false }, { punctuates: true }],
    ['smart_format=true', { punctuate: false }, { punctuates: true }],
    ['smart_format=true', { smart_format: false }, { punctuates: false }],
    ['', { punctuate: true, smart_format: false }, { punctuates: true }],
    ['', { filler_words: true, profanity_filter: true }, { dropsFillers: false, masksProfanity: true }],
    ['diarize=true', { diarize: true, dictation: false, interim_results: true }, { sendsInterims: true }],
  ])('after ?%s takes %j', (query, features, expected) => {
    expect(configured(query, { features })).toMatchObject({ query: expected });
    expect(configured(query, { processors: features })).toMatchObject({ query: expected });
  });

  it('keeps the marks of a dictation', () => {
    const fault = configured('dictation=true&punctuate=true', { features: { punctuate: false } });
    expect(fault).toMatchObject({ description: expect.stringContaining('dictation needs punctuate') });
  });

  it.each([
    [{ features: { numerals: true, measurements: true } }, '"measurements" is not supported'],
    [{ features: { dictation: true } }, 'dictation cannot change'],
    [{ features: { diarize: false } }, 'diarize cannot change'],
    [{ language_hints: ['de'] }, 'not "language_hints"'],
  ])('refuses %j', (message, cause) => {
    expect(configured('diarize=true', message)).toMatchObject({ description: expect.stringContaining(cause) });
  });
});

it('gives back tags and extra, and tells of warnings, in the metadata of a live stream', async () => {
  const query = 'tag=a&tag=B+c&extra=call:1&extra=__proto__:x&extra=call:2:3&keyterm=%E6%97%A5';
  const client = await TestClient.connect(listenAt(query));
  await client.send(wav(command).subarray(0, 60_000), { type: 'CloseStream' }).closed;
  const [result, last] = client.messages.slice(-2);
  for (const { tags, extra, warnings } of [result.metadata, last]) {
    expect([tags, JSON.stringify(extra)]).toEqual([['a', 'B c'], '{"call":"2:3","__proto__":"x"}']);
    expect(warnings).toMatchObject([{ parameter: 'keyterm', type: 'rejected_terms' }, { type: 'truncated_audio' }]);
  }
});

describe('a recording', () => {
  const post = (query: string, body: BodyInit) =>
    fetch(httpAt(server.url, `/v1/listen?${query}`), { method: 'POST', body });

  it('gets only the parts that are asked for, also from raw audio', async () => {
    const { metadata, results } = await (await post('encoding=linear16&sample_rate=16000', command)).json();
    expect(metadata).toMatchObject({ duration: command.length / 32_000, channels: 1 });
    const words = expect.arrayContaining([expect.objectContaining({ word: 'forward' })]);
    const alternative = { transcript: 'go forward ten meters', confidence: expect.any(Number), words };
    expect(results).toEqual({ channels: [{ alternatives: [alternative] }] });
  });

  it('has the same edits in its transcript, words, utterances and paragraphs', async () => {
    const parts = [command, s16le(recording('austen-0880').samples)].flatMap((part) => [part, Buffer.alloc(64_000)]);
    const edits = 'replace=go+forward+ten+meters&replace=he+was:they+were&replace=young';
    const query = `smart_format=true&utterances=true&tag=a&extra=b:c&${edits}`;
    const { metadata, results } = await (await post(query, wav(Buffer.concat(parts)))).json();
    expect(metadata).toMatchObject({ tags: ['a'], extra: { b: 'c' } });
    const [{ transcript, words, paragraphs }] = results.channels[0].alternatives;
    expect(transcript).toMatch(/^They were not an ill.disposed man\.$/);
    expect(words.map(({ punctuated_word }) => punctuated_word).join(' ')).toBe(transcript);
    expect(results.utterances).toMatchObject([{ transcript, words, start: words[0].start }]);
    expect(paragraphs.paragraphs).toMatchObject([{ sentences: [{ text: transcript }], num_words: words.length }]);
  });

  it.each([
    ['fetches no url', '', JSON.stringify({ url: 'http://127.0.0.1:9/talk.wav' })],
    ['is empty', '', ''],
    ['not supported', '', 'Notes. '.repeat(1000)],
    ['utt_split must be', 'utt_split=soon', wav(command)],
  ])('is refused with "%s"', async (cause, query, body) => {
    const response = await post(query, body);
    expect([response.status, (await response.json()).err_msg]).toEqual([400, expect.stringContaining(cause)]);
  });
});

describe('segments', () => {
  const word = (text: string, start: number, written?: string) => ({
    word: text,
    written,
    start,
    end: start + 0.5,
    confidence: 0.5,
  });

  /** What is sent when the first `count` of the words end an utterance. */
  function sentFor(query: string, words: ReturnType<typeof word>[], count = words.length) {
    const send = vi.fn();
    const segments = new Segments(
      readListenQuery(new URLSearchParams(query), { isEnglish: true, languages: ['en'] }),
      [0, 1],
      {},
      send,
    );
    segments.apply({ type: 'transcript', seq: 0, keep: 0, words, stable: count });
    segments.endUtterance(
      { type: 'utterance', index: 0, text: '', words: words.slice(0, count), alternatives: [] },
      false,
    );
    segments.update();
    return send.mock.calls.map(([message]) => message);
  }

  it.each([
    ['', 'in nineteen eighty four', 'nineteen'],
    ['numerals=true', 'in 1984', '1984'],
    ['smart_format=true', 'In 1984.', '1984'],
  ])('with ?%s write "%s"', (query, transcript, second) => {
    const words = [word('in', 0, 'In'), word('nineteen', 0.5, '1984.'), word('eighty', 1, ''), word('four', 1.5, '')];
    const [alternative] = sentFor(query, words)[0].channel.alternatives;
    expect(alternative.transcript).toBe(transcript);
    expect([alternative.words[1].word, alternative.words.at(-1).end]).toEqual([second, 2]);
  });

  it('do not call a cut in unbroken speech a pause', () => {
    expect(sentFor('interim_results=true', [word('on', 0), word('and', 0.5)], 1)).toMatchObject([
      { is_final: true, speech_final: false, start: 0, duration: 0.5 },
      { is_final: false, start: 0.5, duration: 0.5 },
    ]);
  });

  it.each([
    ['vad_events=true', { type: 'Results', speech_final: true }],
    ['interim_results=true', { type: 'Results', speech_final: true }],
    ['vad_events=true&endpointing=false', { type: 'UtteranceEnd' }],
  ])('with ?%s end the speech of a word that vanishes', (query, last) => {
    const send = vi.fn();
    const segments = new Segments(
      readListenQuery(new URLSearchParams(query), { isEnglish: true, languages: ['en'] }),
      [0, 1],
      {},
      send,
    );
    for (const words of [[word('so', 0)], [], []]) {
      segments.apply({ type: 'transcript', seq: 0, keep: 0, words, stable: 0 });
      segments.update();
    }
    expect(send.mock.lastCall?.[0]).toMatchObject(last);
    expect(send.mock.calls.filter(([{ is_final }]) => is_final)).toHaveLength(1);
  });

  it('tell of a gap before the words that follow it', () => {
    const query = 'interim_results=true&utterance_end_ms=1000&vad_events=true';
    const types = (next: number) => sentFor(query, [word('one', 0), word('two', next)], 1).map(({ type }) => type);
    expect(types(1.6)).toEqual(['SpeechStarted', 'Results', 'UtteranceEnd', 'SpeechStarted', 'Results']);
    expect(types(1.4)).toEqual(['SpeechStarted', 'Results', 'SpeechStarted', 'Results']);
  });
});

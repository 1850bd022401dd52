/** What the real library cannot send. test/system has the library. */

import { afterAll, expect, it } from 'vitest';
import { createHandler } from '../../../dist/server/index.js';
import { termsOfPrompt } from '../../../dist/server/protocols/openai/prompt.js';
import { recording } from '../../support/speech.js';
import { holdJobs } from '../../support/time.js';
import { s16le, wav } from '../support/bytes.js';
import { formOf, UPLOAD_PATH } from '../support/http.js';

const handler = await createHandler({ workers: 1, maxSessions: 1, quality: 'fast' });
afterAll(() => handler.close());

const audio = wav(s16le(recording('go-forward').samples));
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };

function upload(body: BodyInit, headers?: HeadersInit) {
  return handler.fetch(
    new Request(`http://localhost${UPLOAD_PATH}`, { method: 'POST', body, headers, duplex: 'half' }),
  );
}

it.each([
  ['multipart/form-data, with', () => upload(audio, { 'content-type': 'audio/wav' })],
  ['not valid multipart', () => upload('--a\r\n', MULTIPART)],
  ['"file" is missing', () => upload(formOf(audio, { file: 'recording.wav' }))],
  ['"file" is missing', () => upload(formOf(new Uint8Array()))],
  ['response_format must be json', () => upload(formOf(audio, { response_format: 'constructor' }))],
  ['word or segment', () => upload(formOf(audio, { 'timestamp_granularities[]': 'phone' }))],
  ['cannot be streamed', () => upload(formOf(audio, { stream: 'true', response_format: 'srt' }))],
  ['not supported', () => upload(formOf(Buffer.alloc(9999, 'not audio'), { stream: 'true' }))],
  ['only English', () => upload(formOf(audio, { 'languages[]': 'de' }))],
  ['only English', () => upload(formOf(audio, { language: 'fr' }))],
  ['detects none', () => upload(formOf(audio, { language: 'auto' }))],
  ['stream must be true', () => upload(formOf(audio, { stream: 'yes' }))],
  ['temperature must be', () => upload(formOf(audio, { temperature: 'warm' }))],
  ['include must be logprobs', () => upload(formOf(audio, { 'include[]': 'tokens' }))],
  ['has no logprobs', () => upload(formOf(audio, { 'include[]': 'logprobs', response_format: 'srt' }))],
  ['threshold of chunking_strategy', () => upload(formOf(audio, { 'chunking_strategy[threshold]': '0.9' }))],
  ['prefix_padding_ms of', () => upload(formOf(audio, { chunking_strategy: '{"prefix_padding_ms":0}' }))],
  ['must be auto or an object', () => upload(formOf(audio, { chunking_strategy: 'fixed' }))],
  ['cut off', () => upload(new ReadableStream({ pull: (stream) => stream.error(new Error()) }), MULTIPART)],
])('answers 400 with "%s"', async (cause, send) => {
  const response = await send();
  expect(response.status).toBe(400);
  expect(await response.json()).toMatchObject({ error: { message: expect.stringContaining(cause) } });
});

it.each([
  [
    '.NET',
    '"a=b"',
    'a=b',
    `Content-Type: audio/wav\r\nContent-Disposition: form-data; name=file; filename=a.wav; filename*=utf-8''a.wav`,
  ],
  [
    'Go',
    'c0ffee',
    'c0ffee',
    'Content-Disposition: form-data; filename="a \\"b\\".wav"; name="file"\r\nContent-Type: application/octet-stream',
  ],
  ['a client with Latin-1 names', 'b', 'b', 'Content-Disposition: form-data; name="file"; filename="caf\xe9.wav"'],
])('reads a form as %s writes it', async (_client, parameter, boundary, head) => {
  const field =
    'Content-Type: text/plain; charset=utf-8\r\nContent-Disposition: form-data; name=response_format\r\n\r\ntext';
  const [before, after] = [`--${boundary}\r\n${head}\r\n\r\n`, `\r\n--${boundary}\r\n${field}\r\n--${boundary}--\r\n`];
  const body = Buffer.concat([Buffer.from(before, 'latin1'), audio, Buffer.from(after)]);
  const response = await upload(body, { 'content-type': `multipart/form-data; boundary=${parameter}` });
  expect(await response.text()).toMatch(/^Go forward/);
});

it.each([
  ['ZyntriQix, Digique Plus, B.R.I.C.K.', ['ZyntriQix', 'Digique Plus', 'B.R.I.C.K']],
  ['Glossary: kubectl, helm chart and more', ['kubectl', 'helm chart and more']],
  ['Zorblax.', ['Zorblax']],
  ["The talk is about OpenAI and GPT-4, and I'm with Nguyen Van.", ['OpenAI', 'GPT-4', 'Nguyen Van']],
  ['Umm, let me think. Hello, welcome to my lecture.', []],
  ['¿Cómo se llega desde aquí a Ciudad Real? ¡Dímelo ya!', ['Ciudad Real']],
  ["« Nous irons demain à l'Élysée avec Éloïse ! »", ["l'Élysée", 'Éloïse']],
  ['Morgen treffen Sie dort „Frau Mu\u0308ller“ wieder.', ['Frau Müller']],
  ['Τι κάνεις; Είμαι στην Αθήνα.', ['Αθήνα']],
  ['«Газпром», Нижний Новгород', ['Газпром', 'Нижний Новгород']],
])('boosts of the prompt "%s" only %j', (prompt, terms) => {
  expect(termsOfPrompt(prompt)).toEqual(terms);
});

it('gives the words of a file that is cut off, with a warning in a header', async () => {
  const response = await upload(formOf(audio.subarray(0, 60_000), { response_format: 'text' }));
  expect(response.headers.get('backpass-warning')).toBe('truncated_audio');
  expect(await response.text()).toMatch(/\w+ \w+/);
});

it.each([
  [{ 'keywords[]': '日' }, ['rejected_terms']],
  [{ prompt: '日' }, undefined],
])('given %j, which cannot be boosted, warns of %j', async (fields, codes) => {
  expect((await (await upload(formOf(audio, fields))).json()).backpass_warnings).toEqual(codes);
});

it('answers 429 when it is full', async () => {
  const release = holdJobs();
  const uploads = [upload(formOf(audio)), upload(formOf(audio))];
  await Promise.race(uploads);
  release();
  const responses = await Promise.all(uploads);
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 429]);
});

import { createReadStream, readFileSync } from 'node:fs';
import { createOpenAI } from '@ai-sdk/openai';
import { experimental_transcribe as transcribe } from 'ai';
import OpenAI, { toFile } from 'openai';
import { afterAll, expect, it } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { s16le, wav } from '../server/support/bytes.js';
import { httpAt } from '../server/support/http.js';
import { backwards, join, silence } from '../support/sounds.js';
import { recording, SAMPLE_RATE } from '../support/speech.js';
import { DIALOGUE, SAMPLES } from '../support/voices.js';

const server = await serve({ port: 0, workers: 1, apiKey: 'sk-local' });
afterAll(() => server.close());

const clientWith = (apiKey: string) => new OpenAI({ apiKey, baseURL: httpAt(server.url, '/v1'), maxRetries: 0 });
const { transcriptions } = clientWith('sk-local').audio;
const command = recording('go-forward');
const request = () => ({ file: createReadStream(command.path), model: 'whisper-1' });
const twice = (pauseSeconds: number) =>
  wav(Buffer.concat([s16le(command.samples), Buffer.alloc(2 * SAMPLE_RATE * pauseSeconds), s16le(command.samples)]));
const WRITTEN = 'Go forward (ten|10) meters\\.';

it('lists its model', async () => {
  expect((await clientWith('sk-local').models.list()).data).toMatchObject([{ id: 'neural', object: 'model' }]);
});

it.each(['neural', 'whisper-1', 'Systran/faster whisper'])(
  'finds the model %s, as a request may name any',
  async (id) => {
    expect(await clientWith('sk-local').models.retrieve(id)).toMatchObject({ id, object: 'model' });
    await expect(clientWith('sk-wrong').models.retrieve(id)).rejects.toThrow(OpenAI.AuthenticationError);
  },
);

it('streams events, whose deltas add up to the text', async () => {
  const file = await toFile(twice(2), 'twice.wav');
  const events = [];
  for await (const event of await transcriptions.create({ file, model: 'any', stream: true })) events.push(event);
  expect(events.map(({ type }) => type.split('.').at(-1))).toEqual(['delta', 'delta', 'done']);
  expect(events[0].delta + events[1].delta).toBe(events[2].text);
  expect(events[2].text.match(/forward/g)).toHaveLength(2);
});

it.each([{ keywords: ['ten Meeturz'], languages: ['en-GB'] }, { prompt: 'Glossary: ten Meeturz, Zorblax' }])(
  'boosts the terms of %j',
  async (fields) => {
    expect((await transcriptions.create({ ...request(), ...fields })).text).toContain('Meeturz');
  },
);

it('names known speakers, whole and streamed', async () => {
  const known = {
    model: 'gpt-4o-transcribe-diarize',
    file: await toFile(wav(s16le(DIALOGUE)), 'dialogue.wav'),
    response_format: 'diarized_json' as const,
    known_speaker_names: ['agent', 'reader'],
    known_speaker_references: [SAMPLES.absent, SAMPLES.reader].map(
      (samples) => `data:audio/wav;base64,${wav(s16le(samples)).toString('base64')}`,
    ),
  };
  const segments = ['reader', 'A', 'reader'].map((speaker) => ({ speaker }));
  expect(await transcriptions.create(known)).toMatchObject({ segments });
  const events = [];
  for await (const event of await transcriptions.create({ ...known, stream: true })) events.push(event);
  expect(events.filter(({ type }) => type === 'transcript.text.segment')).toMatchObject(segments);
});

it("satisfies Vercel's AI SDK", async () => {
  const model = createOpenAI({ apiKey: 'sk-local', baseURL: httpAt(server.url, '/v1') }).transcription('whisper-1');
  const providerOptions = { openai: { timestampGranularities: ['segment'] } };
  expect(await transcribe({ model, audio: readFileSync(command.path), providerOptions, maxRetries: 0 })).toMatchObject({
    text: expect.stringMatching(`^${WRITTEN}$`),
    segments: [{ text: expect.stringContaining('forward') }],
    language: 'en',
  });
});

it('gives logprobs whose tokens add up to the text, also in events', async () => {
  const file = await toFile(twice(2), 'twice.wav');
  const fields = { file, model: 'any', include: ['logprobs' as const] };
  const { text, logprobs = [] } = await transcriptions.create(fields);
  expect(logprobs.map(({ token }) => token).join('')).toBe(text);
  expect(Buffer.from(logprobs.flatMap(({ bytes = [] }) => bytes)).toString()).toBe(text);
  expect(Math.max(...logprobs.map(({ logprob = 1 }) => logprob))).toBeLessThanOrEqual(0);
  const events = [];
  for await (const event of await transcriptions.create({ ...fields, stream: true })) events.push(event.logprobs);
  expect([events.pop(), events.flat()]).toEqual([logprobs, logprobs]);
});

it.each([
  ['auto', 2],
  [{ type: 'server_vad', threshold: 0.5, prefix_padding_ms: 300, silence_duration_ms: 5000 }, 1],
] as const)('with chunking_strategy %j gives %d segments', async (strategy, count) => {
  const fields = { file: await toFile(twice(2), 'twice.wav'), model: 'any', response_format: 'verbose_json' } as const;
  expect((await transcriptions.create({ ...fields, chunking_strategy: strategy })).segments).toHaveLength(count);
});

it('gives JSON by default, and the likeliest words at any temperature', async () => {
  expect(await transcriptions.create({ ...request(), language: 'en', prompt: 'A robot.', temperature: 0.2 })).toEqual({
    text: expect.stringMatching(`^${WRITTEN}$`),
    usage: { type: 'duration', seconds: Math.ceil(command.samples.length / SAMPLE_RATE) },
  });
});

it.each([
  ['text', `^${WRITTEN}\n$`],
  ['srt', `^1\n00:00:00,\\d{3} --> 00:00:02,\\d{3}\n${WRITTEN}\n\n$`],
  ['vtt', `^WEBVTT\n\n00:00:00\\.\\d{3} --> 00:00:02\\.\\d{3}\n${WRITTEN}\n\n$`],
] as const)('gives %s', async (format, pattern) => {
  expect(await transcriptions.create({ ...request(), response_format: format })).toMatch(new RegExp(pattern));
});

it('gives segments and words with their times', async () => {
  const file = await toFile(twice(1), 'twice.wav');
  const seconds = command.samples.length / SAMPLE_RATE;
  const {
    language,
    duration,
    text,
    segments = [],
    words = [],
  } = await transcriptions.create({
    file,
    model: 'whisper-1',
    response_format: 'verbose_json',
    timestamp_granularities: ['word', 'segment'],
  });
  expect(language).toBe('english');
  expect(duration).toBeCloseTo(2 * seconds + 1, 3);
  expect(segments.map(({ id }) => id)).toEqual([0, 1]);
  expect(segments.map((segment) => segment.text).join('')).toBe(` ${text}`);
  expect(segments[1].start - segments[0].start).toBeCloseTo(seconds + 1, 0);
  expect(segments[0].avg_logprob).toBeLessThanOrEqual(0);
  expect(words.map(({ word }) => word).join(' ')).toBe(text.replaceAll('.', ''));
  expect([words[0].start, words.at(-1)?.end]).toEqual([segments[0].start, segments[1].end]);
});

it('gives only segments unless words are asked for', async () => {
  const answer = await transcriptions.create({ ...request(), response_format: 'verbose_json' });
  expect([answer.segments?.length, answer.words]).toEqual([1, undefined]);
});

it('tells of speech in another language, whole and streamed, and does not call it English', async () => {
  const fields = {
    file: await toFile(wav(s16le(join(backwards(recording('austen-0870').samples), silence(1)))), 'a.wav'),
    model: 'any',
  };
  const told = { text: expect.stringMatching(/\w/), backpass_warnings: ['foreign_speech'] };
  expect(await transcriptions.create({ ...fields, response_format: 'verbose_json' })).toMatchObject({
    ...told,
    language: 'unknown',
  });
  const events = [];
  for await (const event of await transcriptions.create({ ...fields, stream: true })) events.push(event);
  expect(events.at(-1)).toMatchObject({ ...told, type: 'transcript.text.done' });
});

it("raises the library's own errors", async () => {
  await expect(clientWith('sk-wrong').audio.transcriptions.create(request())).rejects.toThrow(
    OpenAI.AuthenticationError,
  );
  const file = await toFile(Buffer.alloc(1000, 'not audio'), 'notes.txt');
  await expect(transcriptions.create({ file, model: 'any' })).rejects.toMatchObject({
    status: 400,
    code: 'unsupported_audio',
  });
});

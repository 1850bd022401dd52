import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { DeepgramClient } from '@deepgram/sdk';
import { afterAll, describe, expect, it } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { cut, s16le, wav } from '../server/support/bytes.js';
import { httpAt } from '../server/support/http.js';
import { backwards, join, silence as pause } from '../support/sounds.js';
import { recording, SAMPLE_RATE } from '../support/speech.js';
import { convert } from './ffmpeg.js';

const KEY = 'local-key';
const server = await serve({ port: 0, workers: 1, apiKey: KEY });
afterAll(() => server.close());

const RAW = { encoding: 'linear16', sample_rate: SAMPLE_RATE };
const command = s16le(recording('go-forward').samples);
const sentence = s16le(recording('austen-0870').samples);
const silence = (seconds: number) => Buffer.alloc(2 * SAMPLE_RATE * seconds);
const transcriptOf = ({ channel }) => channel.alternatives[0].transcript;

it('recognises a recording for a granted token, and fetches no url', async () => {
  const clientWith = (credentials: object) =>
    new DeepgramClient({ ...credentials, baseUrl: new URL(httpAt(server.url, '/')).origin, maxRetries: 0 });
  const { access_token: accessToken } = await clientWith({ apiKey: KEY }).auth.v1.tokens.grant({ ttl_seconds: 600 });
  const { media } = clientWith({ accessToken }).listen.v1;
  const { results } = await media.transcribeFile(readFileSync(recording('go-forward').path), { utterances: true });
  expect(results.utterances).toMatchObject([{ transcript: expect.stringMatching(/^go forward/), channel: 0 }]);
  await expect(media.transcribeUrl({ url: httpAt(server.url, '/assets/sample.flac') })).rejects.toMatchObject({
    statusCode: 400,
  });
});

async function listen(options: object, credentials: object = { apiKey: KEY }) {
  const client = new DeepgramClient({ ...credentials, baseUrl: new URL(server.url).origin });
  const socket = await client.listen.v1.connect({ model: 'nova-2', reconnectAttempts: 0, ...options });
  // biome-ignore lint/suspicious/noExplicitAny: the shape of the messages is what is tested
  const messages: any[] = [];
  socket.on('message', (message) => messages.push(message));
  const closed = new Promise<number>((resolve) => socket.on('close', ({ code }) => resolve(code)));
  await socket.connect().waitForOpen();
  const results = () => messages.filter(({ type }) => type === 'Results');
  const finals = () => results().filter(({ is_final }) => is_final);
  const send = (audio: Uint8Array) => {
    for (const frame of cut(audio, [3200])) socket.sendMedia(frame);
  };
  const finish = async (audio: Uint8Array = new Uint8Array()) => {
    send(audio);
    socket.sendCloseStream({ type: 'CloseStream' });
    expect(await closed).toBe(1000);
    return finals().map(transcriptOf).filter(Boolean).join(' ');
  };
  return { socket, messages, results, finals, send, finish };
}

describe('a call with two sentences', async () => {
  const audio = Buffer.concat([sentence, silence(2), command, silence(2)]);
  const options = {
    interim_results: true,
    endpointing: 600,
    utterance_end_ms: 1000,
    vad_events: true,
    punctuate: true,
  };
  const { messages, results, finals, finish } = await listen({ ...RAW, ...options });
  const text = await finish(audio);

  it('gets interims, and finals that hold each word once', () => {
    expect(results().filter(({ is_final }) => !is_final).length).toBeGreaterThan(3);
    expect(text).toMatch(/^And .* to consider how much .* for them\. Go forward \w+ meters\.$/);
    const starts = finals().flatMap(({ channel }) => channel.alternatives[0].words.map(({ start }) => start));
    expect(starts).toEqual([...new Set(starts)].sort((a, b) => a - b));
    expect(
      finals()
        .flatMap(({ channel }) => channel.alternatives[0].words)
        .at(-1),
    ).toMatchObject({ word: 'meters', punctuated_word: 'meters.' });
  });

  it('gets segments that follow one another', () => {
    let end = 0;
    for (const { start, duration, is_final, channel_index } of results()) {
      expect(start).toBeCloseTo(end, 4);
      expect(channel_index).toEqual([0, 1]);
      if (is_final) end = start + duration;
    }
    expect(end).toBeCloseTo(audio.length / 2 / SAMPLE_RATE, 4);
  });

  it('is told where speech starts and pauses', () => {
    const events = messages.flatMap(({ type, speech_final }) =>
      speech_final ? 'pause' : type === 'Results' ? [] : type,
    );
    const spoken = ['SpeechStarted', 'pause', 'UtteranceEnd'];
    expect(events).toEqual([...spoken, ...spoken, 'pause', 'Metadata']);
    expect(finals()[0].speech_final).toBe(false);
    const lastWord = finals()
      .find(({ speech_final }) => speech_final)
      .channel.alternatives[0].words.at(-1);
    expect(messages.find(({ type }) => type === 'UtteranceEnd').last_word_end).toBe(lastWord.end);
  });

  it('ends with true metadata', () => {
    expect(messages.at(-1)).toMatchObject({
      request_id: results()[0].metadata.request_id,
      sha256: createHash('sha256').update(audio).digest('hex'),
      duration: audio.length / 2 / SAMPLE_RATE,
      channels: 1,
    });
  });
});

it('finds a container by itself, and by default sends only finals with spoken words', async () => {
  const { messages, finals, finish } = await listen({});
  expect(await finish(readFileSync(recording('go-forward').path))).toBe('go forward ten meters');
  expect(messages).toHaveLength(finals().length + 1);
  expect(Object.keys(finals()[0].channel.alternatives[0].words[0]).sort()).toEqual([
    'confidence',
    'end',
    'start',
    'word',
  ]);
});

it.each([
  [300, 2],
  [5000, 0],
  [false, 0],
])('with endpointing %s reports %d pauses', async (endpointing, count) => {
  const { finals, finish } = await listen({ ...RAW, endpointing });
  expect(await finish(Buffer.concat([command, silence(0.5), command, silence(0.5)]))).toMatch(/forward.*forward/);
  expect(
    finals()
      .slice(0, -1)
      .filter(({ speech_final }) => speech_final),
  ).toHaveLength(count);
});

it('answers every Finalize, does not answer KeepAlive, and goes on', async () => {
  const { socket, messages, send, finish } = await listen(RAW);
  send(command.subarray(0, 48_000));
  socket.sendKeepAlive({ type: 'KeepAlive' });
  for (let count = 0; count < 2; count++) socket.sendFinalize({ type: 'Finalize' });
  await expect.poll(() => messages.length).toBe(2);
  const flags = { is_final: true, from_finalize: true };
  expect(messages).toMatchObject([
    { ...flags, start: 0, duration: 1.5 },
    { ...flags, start: 1.5, duration: 0 },
  ]);
  expect(messages.map(transcriptOf)).toEqual([expect.stringMatching(/^go forward/), '']);
  expect(await finish(command)).toMatch(/^go forward.* go forward/);
});

it.each([
  ['an access token', {}, { accessToken: KEY }],
  ['subprotocols', { protocols: ['token', KEY] }, { apiKey: 'ignored' }],
])('admits %s', async (_way, options, credentials) => {
  const { messages, finish } = await listen(options, credentials);
  await finish();
  expect(messages).toMatchObject([{ type: 'Metadata' }]);
});

it('refuses a wrong key', async () => {
  await expect(listen({}, { apiKey: 'wrong' })).rejects.toMatchObject({ message: expect.stringContaining('401') });
});

const { media } = new DeepgramClient({ apiKey: KEY, baseUrl: new URL(httpAt(server.url, '/')).origin }).listen.v1;

describe('the options that change words', () => {
  const text = 'Um. This damn printer is a piece of shit and I need a new one';
  const speech = convert('said.wav', ['-f', 'lavfi', '-i', `flite=voice=rms:text=${text}`]);
  const recorded = async (options: object) =>
    transcriptOf({ channel: (await media.transcribeFile(speech, options)).results.channels[0] });

  it('keep fillers only if they are asked for', async () => {
    const all = await recorded({ filler_words: true });
    expect(all).toMatch(/^um this .* shit /);
    expect(await recorded({})).toBe(all.replace('um ', ''));
  });

  it('reach interims, finals and recordings alike', async () => {
    const labels = { tag: ['a', 'b'], extra: ['call:7'] };
    const options = {
      punctuate: true,
      profanity_filter: true,
      replace: ['printer:Copier', 'a new one:help'],
      ...labels,
    };
    const expected = /^This \*{4} Copier is a piece of \*{4},? and I need help\.$/;
    const { messages, finish } = await listen({ ...options, interim_results: true });
    expect(await finish(speech)).toMatch(expected);
    expect(JSON.stringify(messages)).not.toMatch(/\b(um|damn|shit|printer)\b/i);
    expect(messages.at(-1)).toMatchObject({ tags: ['a', 'b'], extra: { call: '7' } });
    expect(await recorded(options)).toMatch(expected);
  });

  it('are refused where they cannot be done', async () => {
    await expect(recorded({ summarize: 'v2' })).rejects.toMatchObject({
      statusCode: 400,
      body: { err_code: 'Bad Request' },
    });
    await expect(listen({ measurements: true })).rejects.toMatchObject({ message: expect.stringContaining('400') });
  });
});

it('tells of speech in another language, live and in a recording, and gives its words', async () => {
  const foreign = wav(s16le(join(backwards(recording('austen-0870').samples), pause(1))));
  const warnings = [{ parameter: 'language', type: 'foreign_speech', message: expect.any(String) }];
  const { messages, finish } = await listen({});
  expect(await finish(foreign)).not.toBe('');
  expect(messages.slice(-2)).toMatchObject([
    { type: 'Results', metadata: { warnings } },
    { type: 'Metadata', warnings },
  ]);
  const { metadata, results } = await media.transcribeFile(foreign, {});
  expect(metadata).toMatchObject({ warnings });
  expect(results.channels[0].alternatives[0].transcript).not.toBe('');
  await expect(media.transcribeFile(foreign, { detect_language: true })).rejects.toMatchObject({ statusCode: 400 });
});

it.each([{ keywords: ['Zorblax', 'Meeturz:10'] }, { keyterm: ['ten Meeturz'] }])('boosts %j', async (boost) => {
  expect(await (await listen({ ...RAW, punctuate: true, ...boost })).finish(command)).toContain('Meeturz');
});

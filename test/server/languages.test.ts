/** What needs no real words. The small transducer's are nonsense, and test/system has the real model. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { commonestLanguage } from '../../dist/clients/output/languages.js';
import { languageOn } from '../../dist/cluster-runtime/model-facts.js';
import { Pipeline } from '../../dist/cluster-runtime/session/pipeline.js';
import { ENGLISH } from '../../dist/engine/text/language.js';
import { LANGUAGE_CODES } from '../../dist/engine/text/languages.js';
import { chooseModel } from '../../dist/server/cli/flags.js';
import { serve, Transcriber } from '../../dist/server/index.js';
import { readListenQuery } from '../../dist/server/protocols/deepgram/query.js';
import { Segments } from '../../dist/server/protocols/deepgram/segments.js';
import { chooseHearing } from '../../dist/server/recognition/language-defaults.js';
import { TurnDetector } from '../../dist/server/recognition/turns/detector.js';
import { DEFAULT_TURN_SETTINGS } from '../../dist/server/recognition/turns/settings.js';
import { startProxy } from '../clients/support/proxy.js';
import { eventsOf, only, open as openStream } from '../clients/support/streams.js';
import { recording } from '../support/speech.js';
import { smallTransducerBundle } from '../support/transducer.js';
import { s16le } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at, handshake, httpAt } from './support/http.js';
import { openServer } from './support/shared-server.js';

const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
const model = join(folder, 'small.backpass');
writeFileSync(model, smallTransducerBundle());
const [english, server] = await Promise.all([openServer(), serve({ port: 0, workers: 1, model, quality: 'fast' })]);
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

const MANY = { name: 'parakeet', sampleRate: 16_000, isEnglish: true, languages: LANGUAGE_CODES };
const SPEECH = s16le(recording('go-forward').samples);
const wordsOf = (text: string) =>
  text.split(' ').map((written, start) => {
    const word = written.toLowerCase().replace('.', '');
    return { word, written, start, end: start + 1, confidence: 1 };
  });
const open = (query: string, { url } = server) => TestClient.connect(`${url}?encoding=s16le&${query}`);

describe('a model that knows only English', () => {
  it.each([
    ['de', '--model parakeet'],
    ['auto', '--model parakeet'],
    ['de,en', '--model parakeet'],
    ['ja', LANGUAGE_CODES.join(', ')],
  ])('refuses %s', async (language, cure) => {
    const error = await (await open(`language=${language}`, english)).first('error');
    expect(error).toMatchObject({ code: 'invalid_option', message: expect.stringContaining(cure) });
  });

  it('goes on after a configure that it refuses, and names the language of its utterances', async () => {
    const client = await open('language=en_US', english);
    await client.send({ type: 'configure', language: 'de' }, { type: 'configure', language: 7 }, SPEECH).end();
    expect(client.all('warning').map(({ message }) => message)).toEqual(
      expect.arrayContaining([expect.stringContaining('--model parakeet'), expect.stringContaining('a string')]),
    );
    expect(client.all('utterance')).toMatchObject([{ language: 'en' }]);
  });

  it('does not start with another as its default', async () => {
    await expect(Transcriber.start({ workers: 1, language: 'de' })).rejects.toThrow('--model parakeet');
  });
});

it("takes any one language for that of a user's own model", () => {
  const own = { isEnglish: false, languages: [] };
  expect(['ja', 'de-DE,de-AT'].map((tag) => languageOn(own, tag))).toEqual(['en', 'en']);
  for (const tag of ['auto', 'de,fr']) expect(() => languageOn(own, tag)).toThrow('detects none');
});

it.each([
  [{}, {}, 'en', 'best'],
  [{}, { pace: 'upload' }, 'auto', 'best'],
  [{}, { pace: 'upload', quality: 'fast' }, 'en', 'fast'],
  [{ quality: 'balanced' }, { pace: 'upload' }, 'en', 'balanced'],
  [{ language: 'de' }, { pace: 'upload', quality: 'fast' }, 'de', 'best'],
  [{ language: 'de', quality: 'fast' }, { language: 'EN-gb' }, 'en', 'fast'],
] as [object, object, string, string][])(
  'a server with %j hears %j as %s at %s',
  (defaults, own, language, quality) => {
    expect(chooseHearing(MANY, defaults, own)).toEqual({ language, quality });
  },
);

it('selects Parakeet on the command line, unless a model is given', () => {
  const given = [{}, { language: 'en-US' }, { language: 'de' }, { language: 'auto' }, { language: 'ja', model: 'own' }];
  expect(given.map(chooseModel)).toEqual([undefined, undefined, 'parakeet', 'parakeet', 'own']);
  expect(() => chooseModel({ language: 'ja' })).toThrow('No model knows');
});

describe('a model with many languages', () => {
  it('lists them', async () => {
    const { stt } = await (await fetch(httpAt(server.url, '/v1/models'))).json();
    expect(stt[0].languages).toHaveLength(25);
  });

  it('names the one quality of another language, and cannot change to it from a cheaper one', async () => {
    const [other, cheap] = await Promise.all([open('language=PT-br'), open('')]);
    await Promise.all([other.end(), cheap.send({ type: 'configure', language: 'de' }).end()]);
    expect(other.messages[0]).toMatchObject({ language: 'pt', quality: 'best' });
    expect(cheap.messages).toMatchObject([
      { language: 'en', quality: 'fast' },
      { code: 'invalid_setting', message: expect.stringContaining('knows only English') },
      { type: 'done' },
    ]);
  });

  it("keeps a client's language, and its change of it, across a reconnection", async () => {
    const write = vi.spyOn(Pipeline.prototype, 'write');
    onTestFinished(() => write.mockRestore());
    const { url } = await startProxy(server.url, [{ down: /"type":"done"/ }]);
    const stream = openStream(url, { language: 'de' });
    stream.send(new Uint8Array(3200));
    stream.configure({ language: 'pt' });
    stream.send(new Uint8Array(3200));
    stream.end();
    expect(only('ready', await eventsOf(stream))).toMatchObject([{ language: 'de' }, { language: 'de' }]);
    const languages = write.mock.calls.map(([, { language }]) => language);
    expect(languages.filter((language, index) => language !== languages[index - 1])).toEqual(['de', 'pt', 'de', 'pt']);
  });

  it('lets a Realtime session choose one, whatever the quality of the server', async () => {
    const client = await TestClient.connect(at(server.url, '/v1/realtime'));
    client.send({ type: 'session.update', session: { audio: { input: { transcription: { language: 'de' } } } } });
    await expect.poll(() => client.messages.length).toBe(2);
    expect(client.messages[1].type).toBe('session.updated');
    client.socket.close();
  });

  it.each([
    ['/v1/listen?language=multi&profanity_filter=true', 101],
    ['/v1/listen?language=de&profanity_filter=true', 400],
    ['/v1/listen?language=ja', 400],
    ['/v2/listen?model=flux-general-multi', 101],
  ])('answers %s with %i', async (path, status) => {
    expect((await handshake(at(server.url, path))).status).toBe(status);
  });
});

it("treats Deepgram's interim and final words by their language", () => {
  const query = readListenQuery(new URLSearchParams('language=multi&interim_results=true&profanity_filter=true'), MANY);
  const shownIn = (guess: string, language: string) => {
    const send = vi.fn();
    const segments = new Segments(query, [0, 1], {}, send, () => guess);
    const words = wordsOf('um acht hell');
    segments.apply({ type: 'transcript', seq: 0, keep: 0, words, stable: 0 });
    segments.update();
    segments.apply({ type: 'transcript', seq: 1, keep: 3, words: [], stable: 3 });
    segments.endUtterance({ type: 'utterance', index: 0, language, text: '', words, alternatives: [] }, false);
    segments.flush(3, true);
    return send.mock.calls.map(([{ channel }]) => channel.alternatives[0]);
  };
  const [german, inEnglish] = [
    { transcript: 'um acht hell', languages: ['de'] },
    { transcript: 'acht ****', languages: ['en'] },
  ];
  const empty = { transcript: '', languages: undefined };
  expect(shownIn('de', 'en')).toMatchObject([german, inEnglish, empty]);
  expect(shownIn('en', 'de')).toMatchObject([inEnglish, german, empty]);
});

it('does not take a German "um" for a hesitation that holds the turn open', () => {
  const turnsIn = (language: string) => {
    const emit = vi.fn();
    const detector = new TurnDetector(100, ENGLISH, DEFAULT_TURN_SETTINGS, emit);
    detector.addUtterance(wordsOf('Kehr um.'), language);
    detector.hear(new Float32Array(350));
    return emit.mock.calls.flat();
  };
  expect(turnsIn('de')).toMatchObject([{ language: 'de', reason: 'likely' }]);
  expect(turnsIn('en')).toEqual([]);
});

it('gives a recording the language that has the most words', () => {
  const [short, long] = [wordsOf('a'), wordsOf('a b c')];
  const utterances = [short, long, short].map((words) => ({ words, language: words === long ? 'de' : 'en' }));
  expect([commonestLanguage(utterances), commonestLanguage([{ words: long }])]).toEqual([{ language: 'de' }, {}]);
});

describe('previews', () => {
  /** Whether the session that takes the audio may have them. */
  async function arePreviewed(send: () => Promise<unknown>): Promise<boolean> {
    const write = vi.spyOn(Pipeline.prototype, 'write');
    onTestFinished(() => write.mockRestore());
    await send();
    await expect.poll(() => write.mock.calls.length).toBeGreaterThan(0);
    return write.mock.calls[0][1].previews;
  }
  const LISTEN = '/v1/listen?encoding=linear16&sample_rate=16000';
  const audio = new Uint8Array(32_000);

  it.each([
    ['/v1/stream?encoding=s16le', true, [audio]],
    ['/v1/stream?encoding=s16le&previews=false', false, [audio]],
    [LISTEN, false, [audio]],
    [`${LISTEN}&interim_results=true`, true, [audio]],
    [LISTEN, true, [{ type: 'Configure', features: { interim_results: true } }, audio]],
    ['/v1/realtime', false, [{ type: 'input_audio_buffer.append', audio: Buffer.from(audio).toString('base64') }]],
  ])('are for %s: %s', async (path, expected, frames) => {
    const client = await TestClient.connect(at(server.url, path));
    expect(await arePreviewed(async () => client.send(...frames))).toBe(expected);
    client.socket.close();
  });

  it('are off for all where the server says so', async () => {
    const transcriber = await Transcriber.start({ workers: 1, previews: false });
    onTestFinished(() => transcriber.close());
    const file = readFileSync(recording('go-forward').path);
    const drain = async () => {
      for await (const _ of transcriber.stream(file, { pace: 'live', previews: true }));
    };
    expect(await arePreviewed(drain)).toBe(false);
  });
});

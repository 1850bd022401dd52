import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { connect, listen, SpeechError } from '../../dist/clients/index.js';
import { cut, s16le } from '../server/support/bytes.js';
import { API_KEY as apiKey, keyedServer } from '../server/support/shared-server.js';
import { holdsPath } from '../support/graphs.js';
import { recording } from '../support/speech.js';
import { startProxy } from './support/proxy.js';
import { eventsOf, only, open, replayAsOneSession, skipBackOff, spoken } from './support/streams.js';

const server = await keyedServer();

const { samples } = recording('go-forward');
const command = s16le(samples);

describe('a stream', () => {
  it('gives the same story through listeners, the iterator, its properties and end()', async () => {
    const stream = open(server.url, { apiKey, graph: true, quality: 'best', alternatives: 0 });
    const heard = vi.fn();
    const unheard = vi.fn();
    stream.on('utterance', heard);
    stream.on('utterance', unheard)();
    stream.send(command);
    const [events, result] = await Promise.all([eventsOf(stream), stream.end()]);

    const { words, utterances, graphs } = replayAsOneSession(events);
    expect(utterances).toMatchObject([{ text: expect.stringMatching(/^Go forward/), alternatives: [] }]);
    expect(result).toEqual({ text: utterances[0].text, language: 'en', words, utterances, warnings: [] });
    expect(heard.mock.calls).toEqual([utterances]);
    expect(unheard).not.toHaveBeenCalled();
    const { text, stable, graph } = stream;
    expect({ text, stable, graph }).toEqual({ text: result.text, stable: words.length, graph: graphs.get(0) });
    expect(graph).toSatisfy(() => holdsPath(graphs.get(0) as never, spoken(words).split(' ')));

    const late = await eventsOf(stream);
    expect(late.map(({ type }) => type)).toEqual(['graph', 'transcript', 'utterance', 'done']);
    expect(only('transcript', late)).toMatchObject([{ keep: 0, words, stable }]);
  });

  it('takes any kind of bytes, cut anywhere, from a buffer that is used again', async () => {
    const stream = open(server.url, { apiKey, encoding: 'f32le' });
    const reused = new Uint8Array(new ArrayBuffer(5000), 3);
    const kinds = [
      (bytes: Uint8Array) => bytes,
      (bytes: Uint8Array) => bytes.slice().buffer,
      (bytes: Uint8Array) => new Blob([bytes]),
      (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    ];
    for (const [index, piece] of cut(new Uint8Array(samples.slice().buffer), [4097, 1, 333]).entries()) {
      reused.set(piece);
      stream.send(kinds[index % kinds.length](reused.subarray(0, piece.length)));
    }
    const whole = open(server.url, { apiKey, encoding: 'f32le' });
    whole.send(samples);
    expect((await stream.end()).words).toEqual((await whole.end()).words);
    expect(spoken(whole.words)).toContain('forward');
  });

  it('holds a file back while the server does not read, and fails what waits when it is closed', async () => {
    const { url, traffic } = await startProxy(server.url, [{ down: /"type":"ready".*?\}/, isSilent: true }]);
    const stream = open(url, { apiKey });
    const second = new Uint8Array(32_000);
    let sentSeconds = 0;
    const sending = (async () => {
      for (; sentSeconds < 100; sentSeconds++) await stream.send(second);
    })();
    await expect.poll(() => traffic[0]?.up).toBeGreaterThan(2 ** 19);
    expect(sentSeconds).toBe(17);
    const ending = stream.end();
    stream.close();
    await expect(sending).rejects.toMatchObject({ code: 'closed' });
    await expect(ending).rejects.toMatchObject({ code: 'closed' });
  });

  it('closes when its loop is left', async () => {
    const stream = open(server.url, { apiKey });
    for await (const { type } of stream) if (type === 'ready') break;
    await expect(stream.send(command)).rejects.toMatchObject({ code: 'closed' });
  });

  it('passes on settings that it does not know, and collects the warning', async () => {
    const { warnings } = await open(server.url, { apiKey, pause: 300 } as never).end();
    expect(warnings).toMatchObject([{ code: 'invalid_setting', message: expect.stringContaining('"pause"') }]);
  });

  it("hands a listener's exception to the app, and carries on", async () => {
    const handlers = process.listeners('uncaughtException');
    process.removeAllListeners('uncaughtException');
    onTestFinished(() => {
      for (const handler of handlers) process.on('uncaughtException', handler);
    });
    const uncaught = new Promise((resolve) => process.once('uncaughtException', resolve));
    const stream = open(server.url, { apiKey });
    const fault = new Error('a fault of the app');
    stream.on('ready', () => {
      throw fault;
    });
    stream.end();
    expect(await eventsOf(stream)).toMatchObject([{ type: 'ready' }, { type: 'done' }]);
    expect(await uncaught).toBe(fault);
  });
});

describe('a refusal that cannot succeed', () => {
  it.each([
    ['a bad option', { apiKey, sampleRate: 5 }, 'invalid_option', /rate/i],
    ['raw audio as a file', { apiKey, encoding: undefined }, 'unsupported_audio', /encoding/],
    ['a grammar with a fault', { apiKey, grammar: 'public <a> = <b>;' }, 'invalid_option', /line 1.*"b"/],
    ['phrases that cannot be said', { apiKey, phrases: ['東京'] }, 'invalid_option', /東京/],
    ['phrases beside a bad setting', { apiKey, phrases: ['yes'], pauseMs: 1 }, 'invalid_option', /pauseMs/],
    ['a wrong key', { apiKey: 'wrong' }, 'connection_failed', /401.*API key/],
  ])('is not tried again: %s', async (_, options, code, message) => {
    const { url, traffic } = await startProxy(server.url);
    const stream = open(url, options);
    const onError = vi.fn();
    stream.on('error', onError);
    stream.send(command);
    stream.end();
    const error = await eventsOf(stream).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SpeechError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(onError.mock.calls).toEqual([[error]]);
    await expect(stream.end()).rejects.toBe(error);
    await expect(stream.send(command)).rejects.toBe(error);
    expect(traffic).toHaveLength(1);
  });

  it('takes only a few tries where nothing ever answers, and keeps the query to itself', async () => {
    const { url, traffic } = await startProxy(server.url, Array(10).fill({ up: 1 }));
    const error = await skipBackOff(open(`${url}?secret=hush`))
      .end()
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'connection_failed', message: expect.stringContaining(`${url}/v1/stream`) });
    expect(error.message).not.toContain('hush');
    expect(traffic).toHaveLength(5);
  });
});

describe('connect', () => {
  it.each([
    ['ws://host:1', 'ws://host:1/v1/stream?graph=true'],
    ['https://host/speech/', 'wss://host/speech/v1/stream?graph=true'],
    ['ws://[::1]:1/own/route?a=b#part', 'ws://[::1]:1/own/route?a=b&graph=true'],
    ['/', 'wss://page/v1/stream?graph=true'],
  ])('takes %s for %s', async (address, expected) => {
    vi.stubGlobal('location', { origin: 'https://page' });
    onTestFinished(() => void vi.unstubAllGlobals());
    class Unconnected {
      constructor(url: string) {
        throw new Error(url);
      }
    }
    const stream = connect(address, { graph: true, WebSocket: Unconnected as never });
    await expect(stream.end()).rejects.toMatchObject({
      code: 'connection_failed',
      cause: { message: `${expected}&pace=upload` },
    });
  });

  it('says what is wrong with its arguments', () => {
    vi.stubGlobal('WebSocket', undefined);
    onTestFinished(() => void vi.unstubAllGlobals());
    expect(() => connect(server.url)).toThrow(/no WebSocket.*"ws"/);
    expect(() => connect('localhost:8080', { WebSocket })).toThrow(/not a server's address/);
    expect(() => connect([], { WebSocket })).toThrow(/empty/);
    expect(() => connect(server.url, { WebSocket, timeoutMs: 0 })).toThrow(/timeoutMs/);
    expect(() => open(server.url).send('AAAA' as never)).toThrow(/base64/);
  });
});

it('listen says what to do where there is no browser', async () => {
  await expect(listen(server.url)).rejects.toMatchObject({
    code: 'microphone_unavailable',
    message: expect.stringContaining('connect() and send()'),
  });
});

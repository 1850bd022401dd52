/** What every transport must do, against `backpass serve` in a process of its own. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get, request } from 'node:http';
import { connect as connectTcp } from 'node:net';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type ServeProcess, startServe } from '../../../dist/bench/serve-process.js';
import type { TransportName } from '../../../dist/server/transports/choice.js';
import { recording } from '../../support/speech.js';
import { cut, formatChunk, riff, riffChunk, s16le, wav } from './bytes.js';
import { TestClient } from './client.js';
import { at, formOf, handshake, httpAt, post, UPLOAD_PATH } from './http.js';

const KEY = 'second-secret';
const headers = { authorization: `Bearer ${KEY}` };
const command = recording('go-forward');
const commandBytes = s16le(command.samples);
const RAW = '/v1/stream?encoding=s16le&sampleRate=16000';

/** So many 16-bit samples, of which only the last have sound. Many channels make many bytes of a short time. */
function commandAtEndOf(sampleCount: number, channels: number): Uint8Array {
  const frames = new Int16Array(sampleCount);
  const silentSamples = sampleCount / channels - command.samples.length;
  for (const [index, sample] of command.samples.entries()) {
    frames.fill(sample * 32_767, (silentSamples + index) * channels, (silentSamples + index + 1) * channels);
  }
  return new Uint8Array(frames.buffer);
}

export function describeEndToEnd(transport: TransportName, deno?: string): void {
  describe(`through ${transport}`, () => {
    let server: ServeProcess;
    const connect = (path = RAW) => TestClient.connect(at(server.url, path), { headers });
    const log = () =>
      server
        .log()
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line));
    const logged = async (fields: object) => {
      await expect.poll(log).toContainEqual(expect.objectContaining(fields));
    };

    beforeAll(async () => {
      const keys = ['--api-key', 'first-secret', '--api-key', `${KEY},third-secret`];
      server = await startServe(
        transport,
        ['--workers', '2', '--vosk-port', '0', '--wyoming-port', '0', ...keys],
        deno,
      );
    });
    afterAll(() => server.stop());

    it('recognises streams at once, each cut its own way, to the same words', async () => {
      const [whole, ...others] = await Promise.all([
        connect().then((client) => client.send(commandBytes).end()),
        connect().then((client) =>
          client.send({ type: 'configure', alternatives: 0 }, ...cut(commandBytes, [1, 640, 4097])).end(),
        ),
        connect('/v1/stream').then((client) => client.send(...cut(readFileSync(command.path), [1001])).end()),
      ]);
      expect(whole.text).toContain('go forward');
      expect(whole.messages[0].type).toBe('ready');
      expect(await whole.closed).toEqual({ code: 1000, reason: 'Done' });
      for (const other of others) expect(other.words).toEqual(whole.words);
    });

    it('loses nothing of 48 MB that are sent at full speed', async () => {
      const channels = 32;
      const silentSamples = 24_000_000 / channels - command.samples.length;
      const client = await connect(`${RAW}&channels=${channels}`);
      await client.send(...cut(commandAtEndOf(24_000_000, channels), [65_537])).end();
      expect(client.text).toContain('go forward');
      expect(client.words[0].start - silentSamples / 16_000).toBeCloseTo(0.4, 0);
    });

    it('refuses a stream with a message and a close code', async () => {
      const client = await connect('/v1/stream?quality=ünknown');
      expect(await client.closed).toEqual({ code: 1008, reason: 'The query is not valid' });
      expect(client.messages).toMatchObject([{ code: 'invalid_option', message: expect.stringContaining('ünknown') }]);
    });

    // Through uWebSockets.js, a socket is now and then dropped as it opens, most often this one. The cause is not known.
    const retry = transport === 'uws' ? 3 : 0;
    it('gets an error through to a client that is still sending', { retry }, async () => {
      const client = (await connect('/v1/stream')).send(...cut(Buffer.alloc(16_000_000, 'not audio'), [16_000]));
      expect((await client.closed).code).toBe(1003);
      expect(client.messages.at(-1)).toMatchObject({ type: 'error', code: 'unsupported_audio' });
    });

    it('refuses a frame that is too large', async () => {
      const { code, reason } = await (await connect()).send(Buffer.alloc(51 * 2 ** 20)).closed;
      expect([code, reason]).toEqual([1009, expect.stringMatching(/\w+ \w+/)]);
    });

    it('frees the stream of a client that vanishes', async () => {
      const client = (await connect()).send(commandBytes);
      const { session } = await client.first('ready');
      client.socket.terminate();
      await logged({ session, msg: 'stream abandoned' });
    });

    it.each([
      ['GET', '/healthz?probe=1', 200, 'ok\n'],
      ['HEAD', '/healthz', 200, ''],
      ['GET', '/readyz', 200, 'ready\n'],
      ['GET', '/metrics', 200, expect.stringContaining('backpass_workers 2')],
      ['POST', '/healthz', 405, 'Use GET.\n'],
      ['GET', '/v1/stream', 426, 'Connect with a WebSocket.\n'],
      ['GET', UPLOAD_PATH, 405, expect.stringContaining('Use POST')],
      ['GET', '/else/where', 404, expect.stringContaining('Nothing is here')],
    ])('answers %s %s with %d', async (method, path, status, body) => {
      const response = await fetch(httpAt(server.url, path), { method, headers });
      expect([response.status, await response.text()]).toEqual([status, body]);
    });

    it.each(['/./metrics', '/%2e/metrics', '/a/%2E./metrics', '/a\\..\\metrics'])(
      'does not take %s for /metrics',
      async (path) => {
        const [response] = await once(get(httpAt(server.url, '/'), { path }), 'response');
        expect(response.resume().statusCode).toBe(400);
      },
    );

    it('sends the events of a streamed upload as they come', async () => {
      const body = formOf(wav(Buffer.concat(Array(20).fill(Buffer.concat([commandBytes, Buffer.alloc(32_000)])))), {
        stream: 'true',
      });
      const response = await fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', headers, body });
      const pieces: string[] = [];
      for await (const piece of response.body.pipeThrough(new TextDecoderStream())) pieces.push(piece);
      expect(pieces[0]).toMatch(/^data: {"type":"transcript.text.delta","delta":"Go forward/);
      expect(pieces.join('')).toMatch(/"transcript.text.done".*\n\ndata: \[DONE\]\n\n$/);
    });

    it("speaks Home Assistant's protocol on its own port", async () => {
      const socket = connectTcp(Number(new URL(log()[0].wyomingUrl).port), '127.0.0.1');
      socket.write('{"type":"describe"}\n');
      expect(JSON.parse(String(await once(socket, 'data'))).data.asr[0].name).toBe('Backpass');
      socket.destroy();
    });

    it("serves the demo page's files byte for byte, with no key", async () => {
      const response = await fetch(httpAt(server.url, '/assets/sample.flac'));
      const file = readFileSync(new URL('../../../clients/demo/public/sample.flac', import.meta.url));
      expect(response.headers.get('content-type')).toBe('audio/flac');
      expect(file.equals(new Uint8Array(await response.arrayBuffer()))).toBe(true);
    });

    it.each(['/v1/stream', '/v1/listen', '/vosk'])('admits a WebSocket at %s only with a key', async (path) => {
      const url = at(server.url, path);
      for (const options of [{}, { headers: { authorization: 'Token wrong-secret' } }, { protocols: ['token'] }]) {
        expect(await handshake(url, options)).toMatchObject({ status: 401, body: expect.stringContaining('API key') });
      }
      const byHeader = await handshake(url, { headers: { authorization: 'Token first-secret' } });
      expect([byHeader.status, byHeader.headers['sec-websocket-protocol']]).toEqual([101, undefined]);
      const basic = async (credentials: string) => (await handshake(url, { auth: credentials })).status;
      expect([await basic(`asterisk:${KEY}`), await basic(`${KEY}:`), await basic('asterisk:wrong')]).toEqual([
        101, 101, 401,
      ]);
      const byProtocol = await handshake(url, { protocols: ['other', 'token', 'third-secret'] });
      expect([byProtocol.status, byProtocol.headers['sec-websocket-protocol']]).toEqual([101, 'token']);
    });

    it('adds headers to a handshake and to its refusal', async () => {
      const accepted = await handshake(at(server.url, '/v1/listen'), { headers });
      expect(accepted.headers['dg-request-id']).toMatch(/^[\da-f-]{36}$/);
      const refused = await handshake(at(server.url, '/v1/listen?encoding=é'), { headers });
      expect(refused).toMatchObject({ status: 400, headers: { 'dg-error': expect.stringContaining('encoding') } });
      expect((await handshake(at(server.url, '/v1/streams'), { headers })).status).toBe(404);
    });

    it("speaks Vosk's protocol at any path of its own port", async () => {
      const url = `${log()[0].voskUrl}/any/path`;
      expect((await handshake(url)).status).toBe(401);
      const client = await TestClient.connect(url, { headers });
      await client.send({ config: { sample_rate: 16_000 } }, commandBytes, { eof: 1 }).closed;
      expect(JSON.stringify(client.messages)).toContain('go forward');
    });

    const uploads: [string, object][] = [['in chunks', { 'transfer-encoding': 'chunked' }]];
    // Deno refuses such a request before any handler sees it.
    if (transport !== 'deno') uploads.push(['with an offer of HTTP/2', { connection: 'Upgrade', upgrade: 'h2c' }]);
    it.each(uploads)('takes an upload %s', async (_how, more) => {
      const form = formOf(wav(commandBytes), { unknown: 'x'.repeat(1_000_000), response_format: 'text' });
      expect(await post(httpAt(server.url, UPLOAD_PATH), form, { ...headers, ...more })).toEqual({
        status: 200,
        body: expect.stringMatching(/go forward/i),
      });
    });

    it.each([
      ['/v1/listen', (file: Buffer) => file],
      [UPLOAD_PATH, (file: Buffer) => formOf(file, { response_format: 'verbose_json' })],
    ])('takes 70 MB at %s, to the last byte', async (path, bodyOf) => {
      const file = riff(formatChunk({ channels: 32 }), riffChunk('data', commandAtEndOf(35_000_000, 32)));
      const { status, body } = await post(httpAt(server.url, path), bodyOf(file), headers);
      expect([status, body]).toEqual([
        200,
        expect.stringMatching(/"duration":68\.359.*go forward|go forward.*"duration":68\.359/is),
      ]);
    });

    it.each([
      [401, UPLOAD_PATH, {}],
      [400, '/v1/listen', headers],
      [413, UPLOAD_PATH, headers],
      [413, UPLOAD_PATH, { ...headers, 'transfer-encoding': 'chunked' }],
    ])('gets %d from %s through to a client that is still uploading', async (status, path, more) => {
      const form = formOf(commandBytes, { prompt: 'x'.repeat(20 * 2 ** 20) });
      expect((await post(httpAt(server.url, path), form, more)).status).toBe(status);
    });

    // The tested release of uWebSockets.js drops such a request before any handler sees it.
    it.skipIf(transport === 'uws').each(['/v1/listen', UPLOAD_PATH])(
      'refuses at %s a length above 2 GiB before the body',
      async (path) => {
        const head = { ...headers, 'content-type': 'multipart/form-data; boundary=b', 'content-length': 2_200_000_000 };
        const upload = request(httpAt(server.url, path), { method: 'POST', headers: head }).on('error', () => {});
        upload.flushHeaders();
        expect((await once(upload, 'response'))[0].statusCode).toBe(413);
        upload.destroy();
      },
    );

    // Deno does not tell of a client that leaves after a long body.
    it.skipIf(transport === 'deno')('stops recognising an upload whose client has left', async () => {
      const isUpload = ({ protocol, msg }) => protocol === 'openai' && msg === 'stream opened';
      const earlier = log().filter(isUpload).length;
      const leaving = new AbortController();
      const body = formOf(wav(Buffer.concat(Array(100).fill(commandBytes))));
      const answer = fetch(httpAt(server.url, UPLOAD_PATH), { method: 'POST', headers, body, signal: leaving.signal });
      await expect.poll(() => log().filter(isUpload).length).toBe(earlier + 1);
      leaving.abort();
      await expect(answer).rejects.toThrow('aborted');
      await logged({ session: log().findLast(isUpload).session, msg: 'stream abandoned' });
    });

    it('says that its port is taken', async () => {
      const second = startServe(transport, ['--workers', '1', '--vosk-port', new URL(server.url).port], deno);
      await expect(second).rejects.toThrow(/^backpass: Cannot listen .*the port is in use/);
    });

    it('tells its clients when it stops, waits for none that hangs, and has logged no key or word', async () => {
      const [client, deaf] = await Promise.all([connect(), connect()]);
      await client.first('ready');
      deaf.socket.pause();
      const stalled = connectTcp(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {});
      stalled.write(
        `POST ${UPLOAD_PATH} HTTP/1.1\r\nhost: a\r\nauthorization: Token ${KEY}\r\nexpect: 100-continue\r\n`,
      );
      stalled.write('content-type: multipart/form-data; boundary=b\r\ncontent-length: 100\r\n\r\n');
      await once(stalled, 'data');
      const answers: string[] = [];
      stalled.on('data', (bytes) => answers.push(String(bytes)));

      expect(await server.stop()).toBe(0);
      expect(await client.closed).toEqual({ code: 1001, reason: 'The server is shutting down' });
      expect(client.messages.at(-1)).toMatchObject({ code: 'shutting_down' });
      // A server that waited for the upload would have ended it with a time-out.
      expect(answers.join('')).not.toContain('HTTP/1.1 408');
      expect(log()[0]).toMatchObject({ transport });
      expect(server.log()).not.toMatch(/secret|forward|"level":50/i);
      deaf.socket.terminate();
      stalled.destroy();
    });
  });
}

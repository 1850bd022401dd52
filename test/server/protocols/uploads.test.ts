/** Uploads that are large, slow, stalled or cut anywhere. support/end-to-end.ts has them on each transport. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createHandler } from '../../../dist/server/index.js';
import { parseForm } from '../../../dist/server/protocols/openai/multipart.js';
import { Body, UploadError } from '../../../dist/server/protocols/uploads/body.js';
import { KeptRecording } from '../../../dist/server/protocols/uploads/kept-recording.js';
import { Recognition } from '../../../dist/server/recognition/recognition.js';
import { NamelessFile } from '../../../dist/server/transports/nameless-file.js';
import { recording } from '../../support/speech.js';
import { holdJobs, stopClocks } from '../../support/time.js';
import { cut, s16le, wav } from '../support/bytes.js';
import { formOf, UPLOAD_PATH } from '../support/http.js';

const MEBIBYTE = 2 ** 20;
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const FILE_HEAD = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n';
const speech = s16le(recording('go-forward').samples);

const requestOf = (path: string, body: BodyInit, headers?: HeadersInit) =>
  new Request(`http://localhost${path}`, { method: 'POST', body, headers, duplex: 'half' });

/** A client that sends each piece when the server asks for more. */
function sender() {
  let asked: Promise<ReadableStreamDefaultController>;
  let tell: (stream: ReadableStreamDefaultController) => void;
  const expectAsking = () => {
    asked = new Promise((resolve) => {
      tell = resolve;
    });
  };
  expectAsking();
  return {
    body: new ReadableStream({ pull: (stream) => tell(stream) }, { highWaterMark: 0 }),
    isAwaited: () => asked,
    async send(piece?: Uint8Array) {
      const stream = await asked;
      expectAsking();
      if (piece) stream.enqueue(piece);
      else stream.close();
    },
  };
}

describe('a form', () => {
  const field = (name: string, text: string) =>
    `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`;
  const file = 'RIFF\r\n--\r\n-b\r\n\r';
  const form = `${field('a[]', 'é')}${field('none', '')}${FILE_HEAD}${file}\r\n${field('a[1]', '-2')}--b--\r\n`;

  async function read(pieces: Uint8Array[]) {
    const body = new Body(requestOf('/', ReadableStream.from(pieces)));
    const kept = new KeptRecording(body);
    const { texts } = await parseForm(body, 'b', kept);
    const answer = [String(await buffer(kept)), texts('a'), texts('none')];
    await kept.discard();
    return answer;
  }

  it('is read the same wherever it is cut', async () => {
    const bytes = Buffer.from(form);
    const cuts = [...bytes.keys()].flatMap((place) => [[place + 1], [place + 1, 1000]]);
    for (const sizes of cuts) expect(await read(cut(bytes, sizes)), `${sizes}`).toEqual([file, ['é', '-2'], []]);
  });

  it('is refused wherever it ends early', async () => {
    for (let length = 1; length < Buffer.byteLength(form) - 2; length++) {
      await expect(read([Buffer.from(form).subarray(0, length)]), `${length}`).rejects.toMatchObject({ status: 400 });
    }
  });

  it('is read or refused, whatever is wrong with it', async () => {
    const parts = [FILE_HEAD, field('a', 'x'), '--b', '--b--', '\r\n', '\r\n\r\n', '-', 'a: b', 'x'.repeat(70_000)];
    const sizes = fc.array(fc.constantFrom(1, 2, 7, 100_000), { maxLength: 20 });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...parts), { maxLength: 10 }), sizes, async (chosen, some) => {
        const pieces = cut(Buffer.from(chosen.join('')), [...some, 100_000]);
        await read(pieces).catch((error) => expect(error).toBeInstanceOf(UploadError));
      }),
      { seed: 24, numRuns: 500 },
    );
  });

  it.each(
    [
      ['"a" is longer than 1 MiB', 413, field('a', 'x'.repeat(MEBIBYTE + 1))],
      ['8 MiB besides its file', 413, field('a', 'x'.repeat(MEBIBYTE)).repeat(9)],
      ['more than 10100 fields', 413, field('a', 'x').repeat(10_101)],
      ['more than one "file"', 400, `${FILE_HEAD}a\r\n`.repeat(2)],
    ].map(([cause, status, text]) => ({ cause, status, text })),
  )('is refused with $cause', async ({ cause, status, text }) => {
    const refusal = { status, message: expect.stringContaining(cause) };
    await expect(read([Buffer.from(`${text}--b--\r\n`)])).rejects.toMatchObject(refusal);
  });
});

describe('a recording that is kept', () => {
  const bytes = Buffer.alloc(3 * MEBIBYTE + 5, 'abcdefg');
  const shelfOf = (memory: number, disk: number) => ({ memory, disk, onDisk: new Set<KeptRecording>() });

  /** It has had all the bytes, and waits for more. */
  async function waiting(shelf: ReturnType<typeof shelfOf>) {
    const client = sender();
    const body = new Body(requestOf('/', client.body));
    const kept = new KeptRecording(body, shelf);
    onTestFinished(() => kept.discard());
    await kept.append(bytes);
    return { client, next: body.peek(1).catch((error) => error) };
  }

  function keptOn(shelf: ReturnType<typeof shelfOf>) {
    const kept = new KeptRecording(new Body(requestOf('/', '')), shelf);
    onTestFinished(() => kept.discard());
    return kept;
  }

  function useTemporaryFolder(path: string) {
    for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, path);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  it.each([
    [0, 3],
    [1, 3],
    [4, 0],
  ])(
    'with %d MiB of memory takes %d of the disk, in no file that is seen, and gives all back',
    async (memory, disk) => {
      const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      useTemporaryFolder(folder);
      const shelf = shelfOf(memory * MEBIBYTE, disk * MEBIBYTE);
      const kept = keptOn(shelf);
      for (const piece of cut(bytes, [1, 70_000, MEBIBYTE])) await kept.append(piece);
      expect([shelf.disk, readdirSync(folder)]).toEqual([0, []]);
      expect(bytes.equals(await buffer(kept))).toBe(true);
      await kept.discard();
      expect(shelf).toEqual(shelfOf(memory * MEBIBYTE, disk * MEBIBYTE));
    },
  );

  it('says that the disk is full, or cannot be written', async () => {
    const refusal = (cause: string) => ({ status: 507, message: expect.stringContaining(cause) });
    const append = vi.spyOn(NamelessFile.prototype, 'append').mockRejectedValue({ code: 'ENOSPC' });
    onTestFinished(() => append.mockRestore());
    await expect(keptOn(shelfOf(0, Infinity)).append(bytes)).rejects.toMatchObject(refusal('is full'));
    useTemporaryFolder(join(tmpdir(), crypto.randomUUID()));
    await expect(keptOn(shelfOf(0, Infinity)).append(bytes)).rejects.toMatchObject(refusal('cannot be written'));
  });

  it('takes the room of one that has stalled', async () => {
    stopClocks('timeouts', 'performance');
    const shelf = shelfOf(0, 3 * MEBIBYTE);
    const stalled = await waiting(shelf);
    const appended = keptOn(shelf).append(bytes);
    await vi.advanceTimersByTimeAsync(5000);
    await appended;
    expect(await stalled.next).toMatchObject({ status: 408, message: expect.stringContaining('5 s') });
  });

  it('leaves the room to one that is only slow', async () => {
    stopClocks('timeouts', 'performance');
    const shelf = shelfOf(0, 3 * MEBIBYTE);
    const slow = await waiting(shelf);
    const refusal = keptOn(shelf)
      .append(bytes)
      .catch((error) => error);
    await vi.advanceTimersByTimeAsync(4999);
    await slow.client.send(new Uint8Array(1));
    expect([await refusal, await slow.next]).toMatchObject([{ status: 429 }, new Uint8Array(1)]);
  });
});

it('refuses a body with no declared length once it is too large', async () => {
  const piece = new Uint8Array(MEBIBYTE);
  let count = 0;
  const readAll = async () => {
    for await (const _ of new Body(requestOf('/', new ReadableStream({ pull: (stream) => stream.enqueue(piece) }))))
      count++;
  };
  await expect(readAll()).rejects.toMatchObject({ status: 413, message: expect.stringContaining('2 GiB') });
  expect(count).toBe(2048);
});

describe('a server', async () => {
  /** Two uploads may take a session before they are whole. */
  const handler = await createHandler({ workers: 1, maxSessions: 34, quality: 'fast' });
  afterAll(() => handler.close());

  const RAW = '/v1/listen?encoding=linear16&sample_rate=16000';
  const ROUTES = [
    { path: RAW, bytes: speech },
    { path: UPLOAD_PATH, bytes: Buffer.concat([Buffer.from(FILE_HEAD), wav(speech), Buffer.from('\r\n--b--\r\n')]) },
  ];

  function start(path: string) {
    const client = sender();
    return { ...client, answer: handler.fetch(requestOf(path, client.body, MULTIPART)) };
  }

  it.each(ROUTES)('takes an hour over an upload to $path that keeps moving', async ({ path, bytes }) => {
    stopClocks('timeouts', 'performance');
    const client = start(path);
    const release = holdJobs();
    for (const piece of cut(bytes, [Math.floor(bytes.length / 125)])) {
      await client.isAwaited();
      await vi.advanceTimersByTimeAsync(29_000);
      await client.send(piece);
    }
    await client.send();
    vi.useRealTimers();
    release();
    expect(await (await client.answer).text()).toMatch(/go forward/i);
  });

  it('reads no faster than it recognises, and does not take its own delay for a stall', async () => {
    stopClocks('timeouts', 'performance');
    const audio = Buffer.concat([speech, Buffer.alloc(MEBIBYTE)]);
    const pieces = cut(audio, [16_000]);
    const pull = (stream: ReadableStreamDefaultController) =>
      pieces[0] ? stream.enqueue(pieces.shift()) : stream.close();
    const release = holdJobs();
    const answer = handler.fetch(requestOf(RAW, new ReadableStream({ pull })));
    await vi.advanceTimersByTimeAsync(600_000);
    expect(pieces.length * 16_000).toSatisfy((left) => left > MEBIBYTE / 2 && left < MEBIBYTE);
    vi.useRealTimers();
    release();
    const { metadata, results } = await (await answer).json();
    expect(metadata.sha256).toBe(createHash('sha256').update(audio).digest('hex'));
    expect(results.channels[0].alternatives[0].transcript).toMatch(/^go forward/);
  });

  it('serves others while more uploads stall than it has sessions, and then tells those why they ended', async () => {
    stopClocks('timeouts', 'performance');
    // The rest of a refused body is read for a while, by a timer that the fake ones leave out.
    const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValue(AbortSignal.abort());
    const close = vi.spyOn(Recognition.prototype, 'close');
    onTestFinished(() => void [timeout.mockRestore(), close.mockRestore()]);
    const stalled = [];
    for (let count = 0; count < 40; count++) {
      const client = start(count < 36 ? RAW : UPLOAD_PATH);
      await client.send(Buffer.concat([Buffer.from(FILE_HEAD), Buffer.alloc(2 ** 16)]));
      await client.isAwaited();
      stalled.push(client.answer);
    }
    for (const whole of [requestOf(RAW, speech), requestOf(UPLOAD_PATH, formOf(wav(speech)))]) {
      expect(await (await handler.fetch(whole)).text()).toMatch(/go forward/i);
    }
    close.mockClear();
    await vi.advanceTimersByTimeAsync(30_000);
    const answers = await Promise.all(stalled);
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([408]));
    expect(await answers[0].json()).toMatchObject({
      err_code: 'REQUEST_TIMEOUT',
      err_msg: expect.stringMatching('stalled for 30 s'),
    });
    expect(close).toHaveBeenCalledTimes(2);
  });

  it('lifts the requestTimeout of a server that is not its own, for uploads alone', async () => {
    const timeouts = { requestTimeout: 1000, connectionsCheckingInterval: 50 };
    const host = createServer(timeouts, (...exchange) => exchange[0].url === RAW && handler.handleRequest(...exchange));
    await once(host.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void host.close().closeAllConnections());
    const begin = async (path: string) => {
      const upload = request({ host: '127.0.0.1', port: host.address().port, path, method: 'POST' });
      upload.write(speech);
      await once(host, 'request');
      return {
        upload,
        answer: once(
          upload.on('error', () => {}),
          'response',
        ),
      };
    };
    const ours = await begin(RAW);
    const other = await begin('/other');
    expect((await other.answer)[0].statusCode).toBe(408);
    ours.upload.end();
    expect(String(await buffer((await ours.answer)[0]))).toContain('go forward');
  });

  it("gives Deepgram's code for a body that is cut off", async () => {
    const client = start(RAW);
    await client.send(speech);
    (await client.isAwaited()).error(new Error());
    expect(await (await client.answer).json()).toMatchObject({ err_code: 'ASR_UNPROCESSABLE_ENTITY' });
  });
});

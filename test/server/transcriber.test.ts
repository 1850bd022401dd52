import { createReadStream, readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { StreamError, Transcriber } from '../../dist/server/index.js';
import { recording } from '../support/speech.js';
import { s16le } from './support/bytes.js';

// With room for one session, a test that leaks its own makes the next one fail.
const transcriber = await Transcriber.start({ workers: 1, maxSessions: 1 });
afterAll(() => transcriber.close());

const { path, samples } = recording('go-forward');

it('gives the same transcript for bytes, a Node stream, a web stream and raw samples', async () => {
  const transcript = await transcriber.transcribe(readFileSync(path));
  expect(transcript).toMatchObject({ text: expect.stringContaining('Go forward'), warnings: [] });
  expect(await transcriber.transcribe(createReadStream(path, { highWaterMark: 999 }))).toEqual(transcript);
  expect(await transcriber.transcribe(new Blob([readFileSync(path)]).stream())).toEqual(transcript);
  expect(await transcriber.transcribe([s16le(samples)], { encoding: 's16le' })).toEqual(transcript);
});

it('can stop after the forward pass', async () => {
  const { text, utterances } = await transcriber.transcribe(readFileSync(path), { lastPass: 'forward' });
  expect(text).toContain('forward');
  // Alternatives come from the backward pass.
  expect(utterances).toMatchObject([{ alternatives: [] }]);
});

it('frees the session and stops reading when the caller leaves the loop', async () => {
  let isSourceClosed = false;
  function* endless() {
    try {
      while (true) yield s16le(samples);
    } finally {
      isSourceClosed = true;
    }
  }
  for await (const { type } of transcriber.stream(endless(), { encoding: 's16le' })) if (type === 'transcript') break;
  expect((await transcriber.transcribe([])).text).toBe('');
  await expect.poll(() => isSourceClosed).toBe(true);
});

it.each([
  [{ pauseMs: 1 }, 'invalid_option'],
  [{ pause: 500 }, 'invalid_option'],
  [{}, 'unsupported_audio'],
])('with %j and noise for a file, throws %s', async (options, code) => {
  const error = await transcriber.transcribe(Buffer.alloc(99), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StreamError);
  expect(error.code).toBe(code);
});

it("passes on the source's own error, and refuses what is not bytes", async () => {
  await expect(transcriber.transcribe(createReadStream(`${path}.absent`))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(transcriber.transcribe(path as never)).rejects.toThrow('must be a Uint8Array');
});

it('fails the streams that are open when it closes, and those that come later', async () => {
  const closing = await Transcriber.start({ workers: 1 });
  const open = expect(closing.transcribe(new ReadableStream())).rejects.toMatchObject({ code: 'shutting_down' });
  await closing.close();
  await open;
  await expect(closing.transcribe([])).rejects.toMatchObject({ code: 'shutting_down' });
});

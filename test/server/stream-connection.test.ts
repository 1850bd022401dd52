/** Faults that a healthy runtime and a loopback socket do not produce, with stand-ins for both. */

import { setImmediate as settle } from 'node:timers/promises';
import { beforeEach, expect, it, vi } from 'vitest';
import { StreamConnection } from '../../dist/server/protocols/stream.js';
import { Recognition } from '../../dist/server/recognition/recognition.js';
import { stopClocks } from '../support/time.js';

// A long frame gives way to other streams when its time slice is up, which `settle` would not wait for.
beforeEach(() => stopClocks('performance'));

function connect() {
  const socket = { send: vi.fn(), unsentBytes: 0, pause: vi.fn(), resume: vi.fn(), close: vi.fn() };
  const session = {
    write: vi.fn((_: Float32Array) => true),
    drained: vi.fn(),
    expectEnd: vi.fn(),
    end: vi.fn(),
    caughtUp: vi.fn(),
    close: vi.fn(),
  };
  const runtime = { model: { sampleRate: 16_000 }, openSession: vi.fn((_settings, _listener) => session) };
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const service = {
    modelName: 'none',
    open: (format, listener) => new Recognition(runtime as never, format, {}, listener),
  };
  const connection = new StreamConnection(socket, new URL('ws://localhost/v1/stream?encoding=s16le'), {
    service,
    logger,
    metrics: { countFailure() {} },
    idleSeconds: 300,
  });
  const sent = () => socket.send.mock.calls.map(([text]) => JSON.parse(text));
  return { connection, socket, session, logger, sent, emit: runtime.openSession.mock.calls[0][1] };
}

it('pauses the socket while the session is behind, and loses nothing', async () => {
  const { connection, socket, session } = connect();
  let catchUp = () => {};
  session.write.mockReturnValueOnce(false);
  session.drained.mockReturnValue(
    new Promise<void>((resolve) => {
      catchUp = resolve;
    }),
  );
  for (let count = 0; count < 100; count++) connection.message(new Uint8Array(10_000));
  connection.message('{"type":"end"}');
  await settle();
  expect([socket.pause, socket.resume, session.write, session.end].map(({ mock }) => mock.calls.length)).toEqual([
    1, 0, 1, 0,
  ]);

  catchUp();
  await settle();
  expect(socket.resume).toHaveBeenCalledOnce();
  expect(session.write.mock.calls.reduce((count, [samples]) => count + samples.length, 0)).toBe(500_000);
  expect(session.end).toHaveBeenCalledOnce();
});

it('lets go of waiting audio when the client vanishes', async () => {
  const { connection, socket, session } = connect();
  session.write.mockReturnValue(false);
  session.drained.mockReturnValue(new Promise(() => {}));
  connection.message(new Uint8Array(1_000_000));
  await settle();
  connection.closed();
  await settle();
  expect(session.close).toHaveBeenCalledOnce();
  expect(session.write).toHaveBeenCalledOnce();
  expect(socket.resume).toHaveBeenCalledOnce();
});

it('logs the cause of an internal error, and keeps it from the client', () => {
  const { socket, logger, sent, emit } = connect();
  const error = new Error('a secret path');
  emit({ type: 'error', error });
  expect(sent().at(-1)).toEqual({
    type: 'error',
    code: 'internal_error',
    message: expect.not.stringContaining('secret'),
    retryable: true,
  });
  expect(socket.close).toHaveBeenCalledWith(1011, expect.any(String));
  expect(logger.error).toHaveBeenCalledWith(expect.objectContaining({ err: error }), 'stream failed');
});

it('drops a client that never reads', () => {
  const { socket, session, sent, emit } = connect();
  socket.unsentBytes = 2 ** 30;
  emit({ type: 'transcript', keep: 0, words: [], stable: 0 });
  expect(sent().at(-1)).toMatchObject({ type: 'error', code: 'slow_reader' });
  expect(socket.close).toHaveBeenCalledWith(1008, expect.any(String));
  expect(session.close).toHaveBeenCalledOnce();
});

it('does not take the one huge message of a very long recording for a client that never reads', () => {
  const { socket, sent, emit } = connect();
  socket.send.mockImplementationOnce(() => {
    socket.unsentBytes = 2 ** 25;
  });
  emit({ type: 'mended', utterances: [] });
  emit({ type: 'done' });
  expect(sent().map(({ type }) => type)).toEqual(['ready', 'mended', 'done']);
  expect(socket.close).toHaveBeenCalledWith(1000, 'Done');
});

it('shows life while a long recording is mended, and sends all of it before done', async () => {
  stopClocks('timeouts', 'performance');
  const { connection, socket, sent, emit } = connect();
  emit({ type: 'transcript', keep: 10_001, words: [], stable: 10_001 });
  vi.advanceTimersByTime(10_000);
  connection.message('{"type":"end"}');
  vi.advanceTimersByTime(4000);
  const words = [{ word: 'a', written: '"]}', start: 0, end: 1, confidence: 1, speaker: 0 }];
  const mended = { type: 'mended', utterances: [0, 1].map((index) => ({ index, text: '"]}', words })) };
  emit(mended);
  emit({ type: 'done' });
  await settle();
  expect(sent().slice(2)).toEqual([{ type: 'pong' }, { type: 'pong' }, mended, { type: 'done' }]);
  expect(socket.close).toHaveBeenCalledWith(1000, 'Done');
});

it('warns once of what follows end', () => {
  const { connection, sent } = connect();
  for (const data of ['{"type":"end"}', new Uint8Array(2), '{"type":"end"}']) connection.message(data);
  expect(sent()).toMatchObject([{ type: 'ready' }, { type: 'warning', code: 'after_end' }]);
});

import { setImmediate as nextTask } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Spool } from '../../server/transports/spool.js';
import type { Socket } from '../../server/transports/transport.js';

function spoolWith(room: { memory: number; disk: number }, pausesOnEach = false) {
  const raw = { send: vi.fn(), unsentBytes: 0, close: vi.fn() };
  const received: (string | Uint8Array)[] = [];
  const closed = vi.fn();
  let socket!: Socket;
  const message = (data: string | Uint8Array) => {
    received.push(typeof data === 'string' ? data : Uint8Array.from(data));
    if (pausesOnEach) socket.pause();
  };
  const spool = new Spool(
    raw,
    (given) => {
      socket = given;
      return { message, closed };
    },
    room,
  );
  return { spool, socket, raw, received, closed };
}

it('delivers every message once and in order, through memory and disk, and gives its room back', async () => {
  const message = fc.oneof(fc.string({ unit: 'grapheme' }), fc.uint8Array({ maxLength: 2000, size: 'max' }));
  const steps = fc.array(fc.record({ message, resumes: fc.boolean() }), { maxLength: 30, size: 'max' });
  const property = fc.asyncProperty(steps, fc.nat(6000), async (script, memory) => {
    const room = { memory, disk: 1e6 };
    const { spool, socket, received } = spoolWith(room, true);
    const resume = async () => {
      const count = received.length;
      socket.resume();
      await nextTask();
      expect(received.length).toBeLessThanOrEqual(count + 1);
    };
    for (const { message, resumes } of script) {
      spool.message(message);
      expect(room.memory).toBeGreaterThanOrEqual(0);
      if (resumes) await resume();
    }
    for (const _ of script) await resume();
    expect(received).toEqual(script.map(({ message }) => message));
    expect(room).toEqual({ memory, disk: 1e6 });
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

it('closes the socket that finds no room, and no socket that keeps up', () => {
  const room = { memory: 2000, disk: 5000 };
  const [ahead, live] = [spoolWith(room), spoolWith(room)];
  ahead.socket.pause();
  for (let count = 0; count < 10; count++) for (const { spool } of [ahead, live]) spool.message(new Uint8Array(1000));
  expect(ahead.raw.close.mock.calls).toEqual([[1013, expect.stringContaining('Too much audio')]]);
  expect(live.received).toHaveLength(10);
  expect(room).toEqual({ memory: 2000, disk: 5000 });
});

it('gives its room back when the client leaves', () => {
  const room = { memory: 2000, disk: 5000 };
  const { spool, socket, closed } = spoolWith(room);
  socket.pause();
  for (let count = 0; count < 3; count++) spool.message(new Uint8Array(1000));
  expect(room.disk).toBeLessThan(5000);
  spool.closed();
  expect(room).toEqual({ memory: 2000, disk: 5000 });
  expect(closed).toHaveBeenCalledOnce();
});

it('says so when it has no temporary folder', () => {
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, '/no/such/folder');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { spool, socket, raw } = spoolWith({ memory: 0, disk: 5000 });
  socket.pause();
  spool.message('waits');
  expect(raw.close.mock.calls).toEqual([[1013, expect.stringContaining('temporary folder')]]);
});

/** What Home Assistant's library cannot send. test/system has the library. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, expect, it } from 'vitest';
import { serve } from '../../../dist/server/index.js';
import { EventReader } from '../../../dist/server/protocols/wyoming/events.js';
import { backwards } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import { s16le } from '../support/bytes.js';

const server = await serve({ port: 0, wyomingPort: 0, workers: 1, maxSessions: 1 });
afterAll(() => server.close());

const FORMAT = { rate: 16_000, width: 2, channels: 1 };
const line = (event: object) => Buffer.from(`${JSON.stringify(event)}\n`);
const chunk = (payload: Uint8Array, data: object = FORMAT) =>
  Buffer.concat([line({ type: 'audio-chunk', data, payload_length: payload.length }), payload]);

function open(...pieces: (Uint8Array | string)[]) {
  const socket = connect(Number(new URL(server.wyomingUrl as string).port), '127.0.0.1');
  const reader = new EventReader();
  const events: object[] = [];
  socket.on('data', (bytes) => events.push(...reader.read(bytes)));
  for (const piece of pieces) socket.write(piece);
  return { socket, events, closed: once(socket, 'close') };
}

it('reads data in either place, wherever the bytes are cut', () => {
  const head = line({ type: 'a', data: { x: 1, y: 1 }, data_length: 7, payload_length: 2 });
  const bytes = Buffer.concat([head, Buffer.from('{"y":2}\n\n'), line({ type: 'b' })]);
  for (let place = 0; place < bytes.length; place++) {
    const reader = new EventReader();
    expect([...reader.read(bytes.subarray(0, place)), ...reader.read(bytes.subarray(place))]).toEqual([
      { type: 'a', data: { x: 1, y: 2 }, payload: Uint8Array.of(10, 10) },
      { type: 'b', data: {}, payload: new Uint8Array() },
    ]);
  }
});

it('gives one transcript for each command of a connection', async () => {
  const command = [
    line({ type: 'audio-start' }),
    chunk(s16le(recording('go-forward').samples)),
    line({ type: 'audio-stop' }),
  ];
  const { socket, events } = open(line({ type: 'novel' }), ...command, ...command);
  const transcript = { type: 'transcript', data: { text: expect.stringMatching(/^Go forward/), language: 'en' } };
  await expect.poll(() => events).toMatchObject([transcript, transcript]);
  socket.destroy();
});

it.each([
  ['no Wyoming event', 'GET / HTTP/1.1\r\n'],
  ['payload_length is more than 50 MiB', line({ type: 'audio-chunk', payload_length: 2 ** 40 })],
  ['width must be 2', chunk(new Uint8Array(4), { ...FORMAT, width: 3 })],
  ['sampleRate as 5', chunk(new Uint8Array(4), { ...FORMAT, rate: 5 })],
])('closes with an error that says "%s"', async (cause, bytes) => {
  const { events, closed } = open(bytes);
  await closed;
  expect(events).toMatchObject([{ type: 'error', data: { text: expect.stringContaining(cause) } }]);
});

it('counts against the sessions', async () => {
  const first = open(chunk(new Uint8Array(320)), line({ type: 'ping' }));
  await expect.poll(() => first.events).toMatchObject([{ type: 'pong' }]);
  const second = open(chunk(new Uint8Array(320)));
  await second.closed;
  expect(second.events).toMatchObject([{ data: { code: 'over_capacity' } }]);
  first.socket.destroy();
});

it('does not call foreign speech English', async () => {
  const { socket, events } = open(
    chunk(s16le(backwards(recording('austen-0870').samples))),
    line({ type: 'audio-stop' }),
  );
  await expect.poll(() => events).toHaveLength(1);
  expect(events[0]).toHaveProperty('data', { text: expect.any(String), warning: 'foreign_speech' });
  socket.destroy();
});

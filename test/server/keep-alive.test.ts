import { describe, expect, it, vi } from 'vitest';
import { MuteWatch } from '../../dist/server/protocols/mute-watch.js';
import { recording } from '../support/speech.js';
import { stopClocks } from '../support/time.js';
import { s16le } from './support/bytes.js';
import { TestClient } from './support/client.js';
import { at } from './support/http.js';
import { openServer } from './support/shared-server.js';

const { url } = await openServer();
/** It stops as its last word does. */
const command = s16le(recording('go-forward').samples).subarray(0, 70_000);

async function keepAliveUntil(client: TestClient, keepAlive: object, isDone: () => boolean): Promise<void> {
  await expect.poll(() => client.send(keepAlive) && isDone(), { interval: 300 }).toBe(true);
}

describe.concurrent('a client that mutes and sends only keep-alives', () => {
  it('gets its last words in our protocol, and may speak again', async () => {
    const client = await TestClient.connect(`${url}?encoding=s16le`);
    await keepAliveUntil(client.send(command), { type: 'ping' }, () => client.words.length > 0);
    expect(client.text).toBe('go forward ten meters');
    expect((await client.send(command).end()).words).toHaveLength(8);
  });

  it("gets them in Deepgram's", async () => {
    const client = await TestClient.connect(at(url, '/v1/listen?encoding=linear16&sample_rate=16000'));
    await keepAliveUntil(client.send(command), { type: 'KeepAlive' }, () => client.messages.length > 0);
    const alternatives = [{ transcript: 'go forward ten meters' }];
    expect(client.messages).toMatchObject([
      { is_final: true, speech_final: true, from_finalize: false, channel: { alternatives } },
    ]);
    client.socket.close();
  });
});

it('changes no word of a stream whose network stalls, or of an upload that waits for its source', async () => {
  const [stalled, upload, unbroken] = await Promise.all(
    ['live', 'upload', 'live'].map((pace) => TestClient.connect(`${url}?encoding=s16le&pace=${pace}`)),
  );
  const [head, tail] = [command.subarray(0, 30_000), command.subarray(30_000)];
  stopClocks('timeouts', 'performance');
  await Promise.all([stalled, upload].map((client) => client.send(head).hasBeenRead()));
  vi.advanceTimersByTime(3000);
  await Promise.all([stalled, upload].map((client) => client.send({ type: 'ping' }).first('pong')));
  await stalled.send(tail).hasBeenRead();
  vi.advanceTimersByTime(3000);
  vi.useRealTimers();
  await Promise.all([stalled.end(), upload.send(tail).end(), unbroken.send(command).end()]);
  expect(unbroken.words).toHaveLength(4);
  for (const client of [stalled, upload]) expect(client.all('utterance')).toEqual(unbroken.all('utterance'));
});

it('takes no keep-alive for a mute that comes among the audio, or while the server holds that up', async () => {
  stopClocks('timeouts', 'performance');
  const onMute = vi.fn();
  const watch = new MuteWatch(onMute);
  const keepAliveAfter = (waitMs: number) => {
    vi.advanceTimersByTime(waitMs);
    watch.noteKeepAlive();
    vi.advanceTimersByTime(500);
    return onMute.mock.calls.length;
  };
  let release = () => {};
  const noted = watch.noteAudio(
    new Promise((resolve) => {
      release = resolve;
    }),
  );
  expect(keepAliveAfter(5000)).toBe(0);
  release();
  await noted;
  expect([keepAliveAfter(900), keepAliveAfter(0), keepAliveAfter(5000)]).toEqual([0, 1, 1]);
});

import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished, vi } from 'vitest';
import { Runtime } from '../../../dist/cluster-runtime/runtime.js';
import { Load } from '../../../dist/cluster-runtime/scheduling/load.js';
import { startWorker } from '../../../dist/cluster-runtime/startup/worker-threads.js';
import { startServer } from '../../../dist/server/hosting/serve.js';
import { Admission } from '../../../dist/server/recognition/admission.js';
import { real } from '../../support/never-overloaded.js';
import { TestClient } from './client.js';

const SLOW_WORKER = new URL('slow-worker.js', import.meta.url);
const CHUNK_MS = 192;
const FRAME_MS = 100;
const FRAME_BYTES = 32 * FRAME_MS;

/** A server with one worker that watches its load as users' do. On any machine a stream takes `share` of it or more. */
export async function startSlowServer(share: number) {
  const delay = new Int32Array(new SharedArrayBuffer(4));
  const slowTo = (newShare: number) => Atomics.store(delay, 0, newShare * CHUNK_MS);
  slowTo(share);
  const start = Runtime.start.bind(Runtime);
  const spies = [
    vi
      .spyOn(Runtime, 'start')
      .mockImplementation((options) =>
        start({ ...options, startWorker: (setup) => startWorker({ ...setup, delay }, SLOW_WORKER) }),
      ),
    vi.spyOn(Load.prototype, 'liveJobStarted').mockImplementation(real.liveJobStarted),
    vi.spyOn(Admission.prototype, 'estimateCosts').mockImplementation(real.estimateCosts),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
  });
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const server = await startServer({ port: 0, workers: 1, logger });
  onTestFinished(() => server.close());
  const connect = (pace = 'live') => TestClient.connect(`${server.url}?encoding=s16le&pace=${pace}`);
  return { ...server, logger, slowTo, connect };
}

/** Sends 16-bit audio at the pace of speech, for as long as the socket is open and `goesOn`. Returns how much it sent. */
export async function speak(client: TestClient, audio: Uint8Array, goesOn = () => true): Promise<number> {
  const startedAt = performance.now();
  let sent = 0;
  while (sent < audio.length && client.socket.readyState === client.socket.OPEN && goesOn()) {
    client.send(audio.subarray(sent, sent + FRAME_BYTES));
    sent += FRAME_BYTES;
    await sleep(startedAt + (sent / FRAME_BYTES) * FRAME_MS - performance.now());
  }
  return sent;
}

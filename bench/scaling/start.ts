import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import type { Variant } from '../variants.js';
import { type Measurement, median } from './measurement.js';

const PROGRAM = fileURLToPath(new URL('../../server/cli/main.js', import.meta.url));
const STARTS_PER_ROUND = 3;

async function millisecondsToHealthy({ model, quality }: Variant): Promise<number> {
  const flags = ['--host', '127.0.0.1', '--port', '0', '--model', model, '--quality', quality];
  const startedAt = performance.now();
  const child = spawn(process.execPath, [PROGRAM, 'serve', ...flags]);
  const closed = once(child, 'close');
  const log = text(child.stderr);
  try {
    for await (const line of createInterface(child.stdout)) {
      const host = line.match(/ws:\/\/([\d.:]+)/)?.[1];
      if (!host) continue;
      const [response]: IncomingMessage[] = await once(get(`http://${host}/healthz`, { agent: false }), 'response');
      if (response.resume().statusCode !== 200) throw new Error(`/healthz answered ${response.statusCode}.`);
      return performance.now() - startedAt;
    }
    throw new Error(`The server did not start: ${await log}`);
  } finally {
    child.kill();
    await closed;
  }
}

/** From starting the process of `backpass serve` until /healthz has answered 200. */
export const startTime: Measurement = async (variant, { rounds }) => {
  const times: number[] = [];
  while (times.length < STARTS_PER_ROUND * rounds) times.push(await millisecondsToHealthy(variant));
  return { 'ms to /healthz, median': median(times), slowest: Math.max(...times) };
};

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { startServe } from '../../dist/bench/serve-process.js';
import { TRANSPORT_NAMES } from '../../dist/server/transports/choice.js';
import { TestClient } from '../server/support/client.js';
import { recording } from '../support/speech.js';
import { DENO, STAND_INS } from './runtimes.js';

vi.stubEnv('NODE_PATH', STAND_INS);

const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
const request =
  'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });

it.each(TRANSPORT_NAMES)('speaks TLS and nothing else through %s', async (transport) => {
  const server = await startServe(transport, ['--workers', '1', '--tls-cert', cert, '--tls-key', key], DENO);
  onTestFinished(async () => void (await server.stop()));
  await expect(TestClient.connect(server.url.replace('wss:', 'ws:'))).rejects.toThrow();
  const client = await TestClient.connect(server.url, { ca: readFileSync(cert) });
  expect((await client.send(readFileSync(recording('go-forward').path)).end()).text).toContain('go forward');
  expect(server.url).toMatch(/^wss:/);
  expect(await server.stop()).toBe(0);
});

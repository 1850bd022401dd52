import { once } from 'node:events';
import { createServer, get } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createHandler, serve } from '../../dist/server/index.js';
import { at, handshake, httpAt, UPLOAD_PATH } from './support/http.js';
import { API_KEY, keyedServer, openServer } from './support/shared-server.js';

const { url } = await openServer();
const STRANGER = 'stranger.example.org';

async function statusOf(address: string, headers: Record<string, string>): Promise<number> {
  const [response] = await once(get(address, { headers }), 'response');
  return response.resume().statusCode;
}

describe('a server with no key and no list of origins', () => {
  it.each([
    [undefined, 101],
    ['http://localhost:5173', 101],
    ['https://app.localhost', 101],
    ['http://127.0.0.1:3000', 101],
    ['http://[::1]:3000', 101],
    ['capacitor://localhost', 101],
    [`https://${STRANGER}`, 403],
    [`http://localhost.${STRANGER}`, 403],
    [`http://127.0.0.1.${STRANGER}`, 403],
    ['http://notlocalhost', 403],
    ['http://192.168.1.7', 403],
    ['null', 403],
  ])('gives the origin %s the status %d', async (origin, status) => {
    const body = expect.stringContaining(status === 403 ? '--allow-origin' : '');
    expect(await handshake(url, { origin })).toMatchObject({ status, body });
  });

  it("admits React Native, which gives the server's address as its origin", async () => {
    const headers = { host: '10.0.2.2:8080', origin: 'http://10.0.2.2:8080' };
    expect((await handshake(url, { headers })).status).toBe(101);
  });

  it("takes no upload from a stranger's page", async () => {
    const headers = { origin: `https://${STRANGER}` };
    expect((await fetch(httpAt(url, UPLOAD_PATH), { method: 'POST', headers })).status).toBe(403);
  });

  it('refuses a page whose name has been pointed at loopback, on every route', async () => {
    const headers = { host: STRANGER, origin: `http://${STRANGER}` };
    const refusal = { status: 403, body: expect.stringContaining('--allow-origin') };
    expect(await handshake(at(url, '/vosk'), { headers })).toMatchObject(refusal);
    for (const path of ['/', '/metrics']) expect(await statusOf(httpAt(url, path), { host: STRANGER })).toBe(403);
    for (const host of ['LOCALHOST:8080', '[::1]:8080']) expect(await statusOf(httpAt(url, '/'), { host })).toBe(200);
  });

  it('does the same inside a server of the user', async () => {
    const speech = await createHandler({ workers: 1, model: 'sphinx' });
    const server = createServer(speech.handleRequest).on('upgrade', speech.handleUpgrade).listen(0, '127.0.0.1');
    onTestFinished(() => speech.close().then(() => void server.close()));
    await once(server, 'listening');
    const address = `ws://127.0.0.1:${(server.address() as AddressInfo).port}/v1/stream`;
    const answers = [await handshake(address), await handshake(address, { headers: { host: STRANGER } })];
    expect(answers.map(({ status }) => status)).toEqual([101, 403]);
    expect(await statusOf(httpAt(address, '/'), { host: STRANGER })).toBe(403);
  });
});

describe('a reverse proxy gets in', () => {
  const headers = { host: 'speech.example.com', origin: 'https://speech.example.com' };

  it('with a listed origin', async () => {
    const server = await serve({ port: 0, workers: 1, model: 'sphinx', allowOrigin: headers.origin });
    onTestFinished(() => server.close());
    expect((await handshake(server.url, { headers })).status).toBe(101);
    expect((await handshake(server.url, { headers: { host: STRANGER } })).status).toBe(403);
  });

  it('with a key, from any page', async () => {
    const keyed = { ...headers, origin: `https://${STRANGER}`, authorization: `Bearer ${API_KEY}` };
    expect((await handshake((await keyedServer()).url, { headers: keyed })).status).toBe(101);
  });
});

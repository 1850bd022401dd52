import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { open } from '../clients/support/streams.js';
import { TestClient } from './support/client.js';
import { at, handshake, httpAt, UPLOAD_PATH } from './support/http.js';

const SITE = 'https://app.example.com';
const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
const options = { apiKey: ['first-key', 'second-key'], allowOrigin: [`${SITE}:443/`, 'capacitor://localhost'] };
const server = await serve({ port: 0, workers: 1, maxSessionsPerKey: 2, logger, ...options });
afterAll(() => server.close());

const bearing = (key: string, more = {}) => ({ headers: { authorization: `Bearer ${key}`, ...more } });
const grant = (key: string, query = '') =>
  fetch(httpAt(server.url, `/v1/tokens${query}`), { method: 'POST', ...bearing(key) });
const tokenOf = async (key: string): Promise<string> => (await (await grant(key)).json()).token;

/** As a back end of the user's own would. */
function signed(claims: object, key = 'second-key', alg = 'HS256'): string {
  const body = [{ alg }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return `${body}.${alg === 'none' ? '' : createHmac('sha256', key).update(body).digest('base64url')}`;
}

describe('a token', () => {
  const now = Math.floor(Date.now() / 1000);

  it('is granted for a key, and lets the client library in', async () => {
    const apiKey = vi.fn(() => tokenOf('first-key'));
    await expect(open(server.url, { apiKey }).end()).resolves.toMatchObject({ text: '' });
    expect(apiKey).toHaveBeenCalledOnce();
  });

  it.each([
    ['any JWT that a key has signed', signed({ exp: now + 3000 }), 101, ''],
    ['one from a clock that is ahead', signed({ nbf: now + 50, exp: now + 3000 }), 101, ''],
    ['one for later', signed({ nbf: now + 2000, exp: now + 3000 }), 401, 'valid now'],
    ['an expired one', signed({ exp: now - 1 }), 401, 'expired'],
    ['one that never expires', signed({}), 401, '"exp" within 3600 s'],
    ['one that lasts a day', signed({ exp: now + 86_400 }), 401, '"exp" within 3600 s'],
    ["another key's", signed({ exp: now + 3000 }, 'other'), 401, 'missing or wrong'],
    ['an unsigned one', signed({ exp: now + 3000 }, '', 'none'), 401, 'missing or wrong'],
  ])('may or may not be %s', async (_name, token, status, cause) => {
    const answer = await handshake(at(server.url, '/vosk'), { protocols: ['token', token] });
    expect(answer).toMatchObject({ status, body: expect.stringContaining(cause) });
  });

  it('is not granted for a token, a wrong key or a long time', async () => {
    const answers = [
      await grant(await tokenOf('first-key')),
      await grant('wrong'),
      await grant('first-key', '?seconds=9999'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 401, 400]);
  });
});

it("counts a key's tokens against its sessions, and spares other keys", async () => {
  const firstMessageOf = async (key: string) => {
    const client = await TestClient.connect(server.url, bearing(key));
    if (client.messages.length === 0) await once(client.socket, 'message');
    return client;
  };
  const clients: TestClient[] = [];
  for (const key of ['second-key', await tokenOf('second-key'), 'second-key', 'first-key'])
    clients.push(await firstMessageOf(key));
  const refusal = { code: 'over_capacity', retryable: true, message: expect.stringContaining('of this key') };
  expect(clients.map(({ messages }) => messages[0])).toMatchObject([
    { type: 'ready' },
    { type: 'ready' },
    refusal,
    { type: 'ready' },
  ]);
  await clients[0].end();
  expect((await firstMessageOf('second-key')).messages[0].type).toBe('ready');
});

describe('an origin', () => {
  it.each([
    [SITE, 101],
    ['capacitor://localhost', 101],
    [httpAt(server.url, '/').slice(0, -1), 101],
    [`${SITE}.example.org`, 403],
    ['http://app.example.com', 403],
    ['null', 403],
  ])('%s gets %d', async (origin, status) => {
    expect((await handshake(at(server.url, '/vosk'), bearing('first-key', { origin }))).status).toBe(status);
  });

  it('may import the client library, with no key, only if it is listed', async () => {
    const ask = (origin: string) => fetch(httpAt(server.url, '/client.js'), { headers: { origin } });
    const allowed = await ask(SITE);
    expect(allowed.headers.get('access-control-allow-origin')).toBe(SITE);
    const library = await import(`data:text/javascript,${encodeURIComponent(await allowed.text())}`);
    expect(Object.keys(library).sort()).toEqual(['SpeechError', 'applyGraph', 'applyTranscript', 'connect', 'listen']);
    expect((await ask('https://example.org')).status).toBe(403);
  });

  it('may upload from its pages only if it is listed', async () => {
    const ask = async (method: string, origin: string) => {
      const { status, headers } = await fetch(httpAt(server.url, UPLOAD_PATH), { method, headers: { origin } });
      return [status, headers.get('access-control-allow-origin')];
    };
    expect([await ask('OPTIONS', SITE), await ask('POST', SITE), await ask('OPTIONS', 'https://example.org')]).toEqual([
      [200, SITE],
      [401, SITE],
      [403, null],
    ]);
  });
});

it('shows the metrics for a key, and for nothing less', async () => {
  const ask = async (init = {}) => (await fetch(httpAt(server.url, '/metrics'), init)).status;
  const token = await tokenOf('first-key');
  expect([await ask(), await ask(bearing(token)), await ask(bearing('second-key'))]).toEqual([401, 401, 200]);
});

it('logs refusals, and no key or token', () => {
  expect(logger.warn).toHaveBeenCalledWith({ route: '/vosk', code: 'unauthorized' }, 'request refused');
  expect(JSON.stringify(Object.values(logger).map(({ mock }) => mock.calls))).not.toMatch(/-key|eyJ/);
});

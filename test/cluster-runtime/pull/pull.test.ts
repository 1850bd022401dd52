import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { ProgressView } from '../../../dist/cluster-runtime/startup/pull/progress.js';
import { pull } from '../../../dist/cluster-runtime/startup/pull/pull.js';
import { mockHub, mockProxy, SMALL_MODEL, status, upTo, WEIGHTS, whole } from './mock-hub.js';

afterEach(() => void vi.unstubAllEnvs());

/** Unlike a reset, this loses none of the bytes that were sent. */
const hangUp = (response: ServerResponse) => response.socket?.end();

function start(variables: Record<string, string>, model = SMALL_MODEL) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const lines: string[] = [];
  return { lines, done: pull(model, { output: { write: (text) => lines.push(text) } }).then(() => lines.join('')) };
}

describe('a pull', () => {
  it("says what it gets, keeps only the compiler's bundle, and gives the token to the hub alone", async () => {
    const hub = await mockHub();
    const said = await start({ ...hub.variables, HF_TOKEN: 'secret' }).done;
    expect(said).toMatch(/^Getting NVIDIA's Parakeet.* MB from 127.*CC BY 4\.0.*quantised.*100%.*is ready/s);
    expect(hub.hasOnlyTheBundle()).toBe(true);
    expect(hub.hubRequests.map(({ headers }) => headers.authorization)).toEqual(Array(3).fill('Bearer secret'));
    expect(hub.weightRequests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  it('goes on after a dropped connection, a rate limit, a busy hub and a server that ignores Range', async () => {
    const hub = await mockHub(
      upTo(100_000, hangUp),
      status(429, { ratelimit: '"resolvers";r=0;t=0', 'retry-after': '9999' }),
      status(503, { 'retry-after': '0' }),
      (response) => whole()(response, 0),
    );
    expect(await start(hub.variables).done).toMatch(/HTTP 429\. Trying again\..*HTTP 503/s);
    expect(hub.hasOnlyTheBundle()).toBe(true);
    expect(hub.starts).toHaveLength(4);
  });

  it('gives up a stalled connection, and asks for the rest', async () => {
    const hub = await mockHub(upTo(50_001));
    expect(await start({ ...hub.variables, HF_HUB_DOWNLOAD_TIMEOUT: '1' }).done).toContain('nothing came for 1 s');
    expect(hub.starts).toContain(50_001);
    expect(hub.hasOnlyTheBundle()).toBe(true);
  });

  it('waits for another, and then downloads nothing', async () => {
    let finish: (() => void) | undefined;
    const hub = await mockHub((response) => {
      finish = () => whole()(response, 0);
    });
    const pulls = [start(hub.variables), start(hub.variables)];
    await expect.poll(() => finish && pulls.some(({ lines }) => lines[0]?.startsWith('Waiting'))).toBe(true);
    finish?.();
    await Promise.all(pulls.map(({ done }) => done));
    expect([hub.starts, hub.hasOnlyTheBundle()]).toEqual([[0], true]);
  });

  it('goes through the proxy, but for the hosts in NO_PROXY', async () => {
    const [hub, proxy] = [await mockHub(), await mockProxy()];
    const { host } = new URL(hub.variables.HF_ENDPOINT);
    await start({ ...hub.variables, HTTP_PROXY: proxy.url, no_proxy: host }).done;
    expect([proxy.targets, hub.hasOnlyTheBundle()]).toEqual([[hub.weightRequests[0].headers.host], true]);
  });

  it('starts again if what an earlier one left is damaged', async () => {
    const hub = await mockHub(upTo(200_000), status(429, { 'retry-after': '9999' }));
    const { done } = start(hub.variables);
    await expect.poll(() => hub.files().some((file) => file.endsWith('.checkpoint'))).toBe(true);
    hub.weightRequests[0].socket.destroy();
    await expect(done).rejects.toThrow('Try again later');
    const draft = hub.files().find((file) => file.endsWith('.partial')) ?? '';
    writeFileSync(join(hub.cache, draft), new Uint8Array(200).fill(1), { flag: 'r+' });
    await start(hub.variables).done;
    expect([hub.starts.at(-1), hub.hasOnlyTheBundle()]).toEqual([0, true]);
  });
});

describe('a pull fails, and leaves nothing,', () => {
  it.each([
    [
      'on a wrong hash',
      whole(WEIGHTS.with(-4, WEIGHTS[WEIGHTS.length - 4] ^ 1)),
      'wrong',
      /its SHA-256 is \w{64} instead/,
    ],
    ['on a damaged header', whole(WEIGHTS.with(8, 0)), 'wrong', /is damaged or of another revision/],
    ['on a sign-in page', (response: ServerResponse) => response.end('<html>'), 'wrong', /does not have its \d+ bytes/],
    ['on a refusal', status(403), 'refused', /refused .*model\.safetensors with HTTP 403/],
  ])('%s', async (_, answer, fault, message) => {
    const hub = await mockHub(answer);
    await expect(start(hub.variables).done).rejects.toMatchObject({ fault, message: expect.stringMatching(message) });
    expect(hub.files()).toEqual([]);
  });

  it('with no network', async () => {
    const hub = await mockHub();
    await once(hub.server.close(), 'close');
    await expect(start(hub.variables).done).rejects.toThrow(
      /Cannot download parakeet from .*ECONNREFUSED.*--from FOLDER/,
    );
    expect(hub.files()).toEqual([]);
  });

  it.each([
    [{ HF_HUB_OFFLINE: '1' }, 0, 'HF_HUB_OFFLINE forbids a download'],
    [{ HF_ENDPOINT: 'mirror' }, 0, 'HF_ENDPOINT must be like'],
    [{}, 1e18, 'has no room for'],
  ])('before any request, with %o and a bundle of %d bytes', async (variables, bundleBytes, message) => {
    const hub = await mockHub();
    await expect(start({ ...hub.variables, ...variables }, { ...SMALL_MODEL, bundleBytes }).done).rejects.toThrow(
      message,
    );
    expect([hub.hubRequests, hub.files()]).toEqual([[], []]);
  });
});

it('shows progress as a bar on a terminal, and as ten lines elsewhere', () => {
  const [terminal, log] = [true, false].map((isTTY) => {
    const texts: string[] = [];
    const view = new ProgressView({ isTTY, write: (text) => texts.push(text) }, 2e9);
    for (let step = 1; step <= 100; step++) view.progress(step * 2e7);
    return texts;
  });
  expect(terminal[49]).toBe(`\r${'█'.repeat(12)}${'░'.repeat(12)} 50%, 1.00 GB of 2.00 GB\x1b[K`);
  expect([log.length, log[0]]).toEqual([10, '10%, 200 MB of 2.00 GB\n']);
});

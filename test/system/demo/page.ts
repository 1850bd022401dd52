/** The browser and the server that the demo page's tests share, and what a user does on that page. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import type { Transcript } from '../../../clients/output/transcript.js';
import { serve } from '../../../dist/server/index.js';
import { s16le, wav } from '../../server/support/bytes.js';
import { recording } from '../../support/speech.js';

export const PATIENCE_MS = 100_000;

export const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
/** Chromium plays it over and over, so a busy machine that garbles it once gets another chance. */
const microphone = join(folder, 'microphone.wav');
writeFileSync(microphone, wav(s16le(recording('go-forward').samples)));

export const server = await serve({ port: 0, workers: 1 });
export const browser = await chromium.launch({
  executablePath: '/usr/bin/chromium',
  args: [
    '--disable-background-networking',
    '--disable-gpu',
    '--no-proxy-server',
    '--host-resolver-rules=MAP insecure.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--deny-permission-prompts',
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${microphone}`,
  ],
});
afterAll(async () => {
  await Promise.all([browser.close(), server.close()]);
  rmSync(folder, { recursive: true });
});

export const pageOf = ({ url }: { url: string }) => new URL('/', url.replace('ws', 'http')).href;

/** The test fails if a tab throws, breaks its policy or asks another origin for anything. */
export async function visit(
  url = pageOf(server),
  options: BrowserContextOptions = {},
  prepare?: (page: Page) => unknown,
) {
  const context = await browser.newContext({ reducedMotion: 'reduce', ...options });
  const faults: string[] = [];
  context.setDefaultTimeout(PATIENCE_MS);
  context.on('weberror', (error) => faults.push(error.error().message));
  context.on('console', (line) => /Content.Security/i.test(line.text()) && faults.push(line.text()));
  context.on('request', (request) => request.url().includes(new URL(url).origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const appears = (locator: Locator, text: string | RegExp = '') =>
  locator.filter({ hasText: text }).first().waitFor();
export const press = (page: Page, name: string) => page.getByRole('button', { name }).click();
export const finishes = (page: Page) => appears(page.getByRole('status'), 'Finished');

export const rowOf = (page: Page, name: string) => page.locator('#takes li', { hasText: name });
export const wordOf = (page: Page, text: string | RegExp) =>
  page.locator('#transcript .word', { hasText: text }).first();
export const shownText = async (page: Page) =>
  (await page.locator('#transcript .word:not(.deleted)').allTextContents()).join(' ');

export const wavOf = (samples: Float32Array) => wav(s16le(samples));
export const flacOf = (id: string) => readFileSync(recording(id).path);

/** By name. */
export async function drop(page: Page, files: Record<string, Buffer>): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of entries) {
        transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
      }
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => [name, bytes.toString('base64')]),
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

export const dropRecording = (page: Page, id: string) => drop(page, { [`${id}.flac`]: flacOf(id) });

export async function download(page: Page, format: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, `Download ${format}`)]);
  return readFileSync(await file.path(), 'utf8');
}

export const downloadJson = async (page: Page): Promise<Transcript> => JSON.parse(await download(page, 'JSON'));

/** The page's present and future streams send nothing past so many bytes, so they stay in mid-sentence on any machine. */
export function stallAfter(page: Page, byteCount: number): Promise<void> {
  return page.evaluate((limit) => {
    const isPatched = 'stallsAfter' in window;
    const own = Object.assign(window, { stallsAfter: limit });
    if (isPatched) return;
    const { send } = WebSocket.prototype;
    const sentCounts = new WeakMap<WebSocket, number>();
    WebSocket.prototype.send = function (data) {
      const sentCount = sentCounts.get(this) ?? 0;
      if (sentCount >= own.stallsAfter) return;
      if (typeof data !== 'string')
        sentCounts.set(this, sentCount + (data instanceof Blob ? data.size : data.byteLength));
      send.call(this, data);
    };
  }, byteCount);
}

/** Drops a sentence of which the server gets only the first 2 s, and waits for its provisional words. */
export async function dropStalled(page: Page, others: Record<string, Buffer> = {}): Promise<void> {
  await stallAfter(page, 64_000);
  await drop(page, { 'stalled.wav': wavOf(recording('austen-0880').samples), ...others });
  await appears(page.locator('#transcript .provisional'), /^not$/);
}

import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { serve } from '../../dist/server/index.js';
import { bundle } from '../clients/support/bundle.js';
import { example } from '../clients/support/examples.js';
import { s16le, wav } from '../server/support/bytes.js';
import { recording } from '../support/speech.js';
import { DIALOGUE } from '../support/voices.js';

const PATIENCE_MS = 100_000;

/** Chromium plays it over and over, so a busy machine that garbles it once gets another chance. */
const folder = mkdtempSync(join(tmpdir(), 'backpass-'));
const microphone = join(folder, 'microphone.wav');
writeFileSync(microphone, wav(s16le(recording('go-forward').samples)));

const server = await serve({ port: 0, workers: 1 });
const browser = await chromium.launch({
  executablePath: '/usr/bin/chromium',
  args: [
    '--disable-background-networking',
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

const pageOf = ({ url }: { url: string }) => new URL('/', url.replace('ws', 'http')).href;

/** The test fails if the page throws, breaks its policy or asks another origin for anything. */
async function visit(url = pageOf(server), options: BrowserContextOptions = {}, prepare?: (page: Page) => unknown) {
  const page = await browser.newPage(options);
  const faults: string[] = [];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on('console', (line) => /Content.Security/i.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => request.url().includes(new URL(url).origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

const appears = (locator: Locator, text: string | RegExp = '') => locator.filter({ hasText: text }).first().waitFor();
const press = (page: Page, name: string) => page.getByRole('button', { name }).click();
const finishes = (page: Page) => appears(page.getByRole('status'), 'Finished');

async function drop(page: Page, name: string, bytes: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], fileName));
      return transfer;
    },
    [name, bytes.toString('base64')],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

const dropRecording = (page: Page, id: string) => drop(page, `${id}.flac`, readFileSync(recording(id).path));

describe('the microphone', () => {
  it('is transcribed at its own rate, by keyboard alone, and let go of', async () => {
    const page = await visit(undefined, { permissions: ['microphone'] });
    const tracks = await page.evaluateHandle(() => {
      const opened: MediaStreamTrack[] = [];
      const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
      navigator.mediaDevices.getUserMedia = async (constraints) => {
        const media = await open(constraints);
        opened.push(...media.getTracks());
        return media;
      };
      return opened;
    });
    const socket = page.waitForEvent('websocket');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect((await socket).url()).toMatch(/encoding=s16le&sampleRate=(44100|48000)/);
    await appears(page.locator('#transcript .provisional'));
    await appears(page.locator('#transcript .word:not(.provisional)'), /forward/i);
    await page.keyboard.press('Enter');
    await finishes(page);
    expect(await page.locator('#transcript .provisional').count()).toBe(0);
    expect(await tracks.evaluate((opened) => opened.map(({ readyState }) => readyState))).toEqual(['ended']);

    for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Home', 'ArrowRight']) await page.keyboard.press(key);
    expect(await page.locator('#transcript .word').nth(1).getAttribute('class')).toContain('chosen');
    expect(await page.textContent('#word-details')).toMatch(/^\S+ at [\d.]+ s, \d+% sure/);
  });

  it('is explained when it is denied', async () => {
    const page = await visit();
    await press(page, 'Speak');
    await appears(page.getByRole('alert'), "denied. Allow it in the browser's settings");
    expect(await page.getByRole('button', { name: 'Play a sample' }).isEnabled()).toBe(true);
  });

  it("works in the README's example as it stands, on another site's page", async () => {
    const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
    const html = readme.match(/^```html\n(.*?)^```/ms)?.[1].replaceAll('127.0.0.1:8080', new URL(server.url).host);
    const site = createServer((_, response) => response.setHeader('content-type', 'text/html').end(html));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    const page = await browser.newPage({ permissions: ['microphone'] });
    onTestFinished(async () => {
      await page.close();
      site.close();
    });
    page.setDefaultTimeout(PATIENCE_MS);
    const socket = page.waitForEvent('websocket');
    await page.goto(`http://127.0.0.1:${(site.address() as { port: number }).port}`);
    await press(page, 'Speak');
    await appears(page.locator('output'), /forward/i);
    await Promise.all([(await socket).waitForEvent('close'), press(page, 'Stop')]);
  });

  it('gives live captions in examples/captions.html', async () => {
    const html = readFileSync(new URL('../../examples/captions.html', import.meta.url), 'utf8');
    const page = await visit(`${pageOf(server)}healthz`, { permissions: ['microphone'] });
    await page.setContent(html.replaceAll('127.0.0.1:8080', new URL(server.url).host));
    const socket = page.waitForEvent('websocket');
    await press(page, 'Start');
    await appears(page.locator('#captions .stable'), /forward/i);
    await Promise.all([(await socket).waitForEvent('close'), press(page, 'Stop')]);
    await page.locator('#captions .stable').last().click();
    await appears(page.locator('#rivals'), /%|No other word/);
  });

  it('works in the example of the manual, bundled with no configuration', async () => {
    const { script } = bundle(example('In a browser', server.url));
    const page = await visit(`${pageOf(server)}healthz`, { permissions: ['microphone'] });
    const socket = page.waitForEvent('websocket');
    await page.setContent(`<output></output><button>Stop</button><script type="module">${script}</script>`);
    await appears(page.locator('output'), /forward/i);
    await Promise.all([(await socket).waitForEvent('close'), press(page, 'Stop')]);
  });
});

it('explains an insecure origin, where the sample still plays aloud and at its own pace', async () => {
  const named = await serve({ port: 0, workers: 1, allowOrigin: 'http://insecure.test' });
  onTestFinished(() => named.close());
  const page = await visit(pageOf(named).replace('127.0.0.1', 'insecure.test'));
  await press(page, 'Speak');
  await appears(page.getByRole('alert'), 'https://');

  const audible = await page.evaluateHandle(() => {
    const seconds: number[] = [];
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function () {
      if (this.context instanceof AudioContext) seconds.push(this.buffer?.duration ?? 0);
      // The page's clock stops in mid-sentence, so that the sample cannot end before the test has stopped it.
      const now = performance.now.bind(performance);
      const stopsAt = now() + 4000;
      performance.now = () => Math.min(now(), stopsAt);
      start.call(this);
    };
    return seconds;
  });
  let sentSeconds = 0;
  page.on('websocket', (socket) =>
    socket.on('framesent', ({ payload }) => {
      if (typeof payload !== 'string') sentSeconds += payload.length / 64_000;
    }),
  );
  const startMs = performance.now();
  await press(page, 'Play a sample');
  await appears(page.locator('#transcript .provisional'));
  expect(sentSeconds).toBeLessThan((performance.now() - startMs) / 1000);
  expect(await audible.jsonValue()).toEqual([expect.closeTo(15.4, 0)]);
  await press(page, 'Stop');
  await finishes(page);
});

describe('a dropped file', () => {
  it('fills every view, at phone width and in the dark', async () => {
    const page = await visit(undefined, { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    await dropRecording(page, 'austen-0870');
    await finishes(page);
    expect(await page.textContent('#transcript')).toContain('leisure to consider');
    expect(await page.textContent('#announcement')).toContain('leisure to consider');
    expect((await page.locator('.arc.best').allTextContents()).join(' ')).toContain('leisure to consider');
    expect(await page.locator('#graph .axis').allTextContents()).toEqual(expect.arrayContaining(['block 1', '6 s']));
    expect(await page.locator('#latency li').count()).toBe(3);
    const shades = await page
      .locator('#transcript .word')
      .evaluateAll((words) => words.map((word) => word.style.getPropertyValue('--shade')));
    expect(shades.filter((shade) => !/^0\.\d\d$/.test(shade))).toEqual([]);

    let rivalCount = 0;
    for (const word of await page.locator('#transcript .word').all()) {
      await word.click();
      const rivals = await page.locator('.rival').allTextContents();
      expect(rivals).not.toContain((await word.innerText()).toLowerCase());
      rivalCount += rivals.length;
    }
    expect(rivalCount).toBeGreaterThan(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(15, 20, 19)');
  });

  it('is decoded by the browser if the server cannot, and refused if neither can', async () => {
    const refusal = { type: 'error', code: 'unsupported_audio', message: 'This <b>format</b> is not read.' };
    const page = await visit(undefined, {}, (blank) =>
      blank.routeWebSocket(/stream\?(?!.*encoding=)/, (socket) => {
        socket.send(JSON.stringify(refusal));
        socket.close({ code: 1003 });
      }),
    );
    await dropRecording(page, 'go-forward');
    await finishes(page);
    expect(await page.textContent('#transcript')).toMatch(/forward/i);
    await drop(page, 'notes.txt', Buffer.from('These are no sounds.'));
    await appears(page.getByRole('alert'), refusal.message);
  });

  it('waits its turn, stays to be read, plays from a word, and is copied and downloaded', async () => {
    const page = await visit(undefined, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.selectOption('#quality', 'best');
    const socket = page.waitForEvent('websocket');
    const files = [
      { name: '<b>talk.wav', buffer: wav(s16le(DIALOGUE)) },
      { name: 'unwanted.wav', buffer: wav(s16le(DIALOGUE)) },
      { name: 'quiet.wav', buffer: wav(Buffer.alloc(32_000)) },
    ];
    // In one task, so that the first file cannot be over before the second is removed.
    await page.evaluate(() =>
      document.addEventListener('change', () =>
        document.querySelector<HTMLElement>('[aria-label="Remove unwanted.wav"]')?.click(),
      ),
    );
    await page.setInputFiles(
      '#file',
      files.map((file) => ({ ...file, mimeType: 'audio/wav' })),
    );
    expect((await socket).url()).toContain('quality=best');
    await appears(page.locator('.note'), 'No speech was heard');
    expect(await page.locator('.take h3').allTextContents()).toEqual(['<b>talk.wav', 'quiet.wav']);
    expect(await page.locator('#queue li').count()).toBe(0);

    const names = page.locator('.who b');
    expect(await names.allTextContents()).toEqual(['Speaker 1', 'Speaker 2', 'Speaker 1']);
    const colours = await names.evaluateAll((all) => all.map((name) => getComputedStyle(name).color));
    expect(colours.map((colour) => colours.indexOf(colour))).toEqual([0, 1, 0]);

    await page.$eval('audio', (audio) =>
      audio.addEventListener('playing', () => audio.setAttribute('data-from', `${audio.currentTime}`), { once: true }),
    );
    await page.locator('#transcript .word', { hasText: 'forward' }).first().click();
    const wordStart = Number((await page.textContent('#word-details'))?.match(/at ([\d.]+) s/)?.[1]);
    expect(wordStart).toBeGreaterThan(6);
    const playsFrom = Number(await page.getAttribute('audio[data-from]', 'data-from'));
    expect(playsFrom).toBeGreaterThan(wordStart - 0.2);
    expect(playsFrom).toBeLessThan(wordStart + 1);

    const download = async (format: string) => {
      const [file] = await Promise.all([page.waitForEvent('download'), press(page, `Download ${format}`)]);
      return readFileSync(await file.path(), 'utf8');
    };
    const text = await download('Text');
    expect(text).toMatch(/^Speaker 1: .*\nSpeaker 2: Go forward.*\nSpeaker 1: .*\n$/);
    expect(await download('SRT')).toMatch(/\d --> .*\nSpeaker 2: Go forward/);
    expect(JSON.parse(await download('JSON')).utterances.map(({ speaker }) => speaker)).toEqual([0, 1, 0]);
    await press(page, 'Copy');
    await appears(page.getByRole('button'), 'Copied');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(text);
  });
});

it('tells a missing key from a wrong one and from a server that is down, and takes the key on Enter', async () => {
  const keyed = await serve({ port: 0, workers: 1, apiKey: 'open-sesame-123456' });
  onTestFinished(() => keyed.close());
  const page = await visit(pageOf(keyed));
  const enter = async (key: string) => {
    await page.fill('#key', key);
    await page.keyboard.press('Enter');
  };
  await dropRecording(page, 'go-forward');
  await appears(page.getByRole('alert'), 'needs an API key');
  await enter('another-key');
  await appears(page.getByRole('alert'), 'key is wrong');
  await enter('open-sesame-123456');
  await appears(page.locator('#transcript .word:not(.provisional)'), /forward/i);
  await finishes(page);

  await keyed.close();
  await dropRecording(page, 'austen-0880');
  await appears(page.getByRole('alert'), 'The server does not answer');
  expect(await page.textContent('#queue')).toContain('austen-0880.flac');
  expect(await page.textContent('#transcript')).toMatch(/forward/i);
});

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve } from '../../../dist/server/index.js';
import { bundle } from '../../clients/support/bundle.js';
import { example } from '../../clients/support/examples.js';
import { appears, browser, finishes, PATIENCE_MS, pageOf, press, server, visit } from './page.js';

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
  });

  it('is explained when it is denied', async () => {
    const page = await visit();
    await press(page, 'Speak');
    await appears(page.getByRole('alert'), "denied. Allow it in the browser's settings");
    expect(await page.getByRole('button', { name: 'Play a sample' }).isEnabled()).toBe(true);
  });

  it("works in the README's example as it stands, on another site's page", async () => {
    const readme = readFileSync(new URL('../../../README.md', import.meta.url), 'utf8');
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
    const html = readFileSync(new URL('../../../examples/captions.html', import.meta.url), 'utf8');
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

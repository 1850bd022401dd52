import type { Page } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve } from '../../../dist/server/index.js';
import { startServer } from '../../server/support/cli.js';
import {
  appears,
  download,
  downloadJson,
  dropRecording,
  dropStalled,
  finishes,
  flacOf,
  pageOf,
  press,
  rowOf,
  shownText,
  stallAfter,
  visit,
} from './page.js';

const MICROPHONE = { permissions: ['microphone'] };
/** About 1.8 s of the microphone, which is in the midst of its sentence. */
const MID_SENTENCE_BYTES = 165_000;

const isDown = (page: Page) => appears(page.getByRole('alert'), 'The server does not answer');

async function expectExportsToHoldTheScreen(page: Page): Promise<void> {
  const shown = await shownText(page);
  const bare = (text: string) =>
    text
      .replace(/^(WEBVTT|\d+|.* --> .*)$|<v [^>]*>|Speaker \d: /gm, '')
      .trim()
      .replace(/\s+/g, ' ');
  expect(shown).toMatch(/\w\S* \w/);
  for (const format of ['Text', 'SRT', 'VTT']) expect(bare(await download(page, format))).toBe(shown);
  expect((await downloadJson(page)).text).toBe(shown);
}

describe('the exports hold the last words on the screen', () => {
  it('after Stop', async () => {
    const page = await visit();
    await dropStalled(page);
    await press(page, 'Stop');
    await appears(page.getByRole('status'), 'Stopped after');
    expect(await shownText(page)).toContain('was not');
    await expectExportsToHoldTheScreen(page);
  });

  it('after a double click on Speak, and another to stop', async () => {
    const page = await visit(undefined, MICROPHONE);
    await page.dblclick('#speak');
    await appears(page.locator('#transcript .word'), /forward/i);
    expect(await page.getByRole('status').textContent()).toBe('Listening…');
    await page.dblclick('#speak');
    await finishes(page);
    expect(await page.locator('#takes li').count()).toBe(1);
    await expectExportsToHoldTheScreen(page);
  });
});

it('says plainly that the server is gone, loses no word by it, and goes on when it is back', async () => {
  const doomed = await startServer();
  const port = Number(new URL(doomed.url).port);
  const [idle, files, speaker] = await Promise.all([1, 2, 3].map(() => visit(pageOf(doomed), MICROPHONE)));
  await dropStalled(files, { 'next.flac': flacOf('go-forward') });
  await stallAfter(speaker, MID_SENTENCE_BYTES);
  await press(speaker, 'Speak');
  await appears(speaker.locator('#transcript .word').nth(1));
  doomed.child.kill('SIGKILL');
  await Promise.all([idle, files, speaker].map(isDown));
  expect(await idle.title()).toMatch(/^No server/);

  await appears(rowOf(files, 'stalled.wav'), /Interrupted after \d words.*does not answer/);
  await appears(rowOf(files, 'next.flac'), 'Waiting');
  await press(speaker, 'Stop');
  await appears(speaker.locator('#speak'), 'Stop waiting');
  await Promise.all([files, speaker].map(expectExportsToHoldTheScreen));

  for (const page of [files, speaker]) await stallAfter(page, Infinity);
  const successor = await serve({ port, workers: 1 });
  onTestFinished(() => successor.close());
  await appears(rowOf(files, 'next.flac'), 'Finished');
  await press(files, 'Try again: stalled.wav');
  await appears(rowOf(files, 'stalled.wav'), 'Finished');
  expect(await shownText(files)).toMatch(/young man/);
  await finishes(speaker);
  expect(await shownText(speaker)).toMatch(/meters/);
  await idle.locator('#outage:empty').waitFor({ state: 'attached' });
});

it('tells a missing key from a wrong one, and takes the key on Enter', async () => {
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
});

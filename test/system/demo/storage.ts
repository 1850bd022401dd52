import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { join, silence } from '../../support/sounds.js';
import { recording } from '../../support/speech.js';
import {
  appears,
  download,
  drop,
  dropRecording,
  dropStalled,
  finishes,
  flacOf,
  pageOf,
  press,
  rowOf,
  server,
  shownText,
  visit,
  wavOf,
  wordOf,
} from './page.js';

async function anotherTab(page: Page): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  return tab;
}

async function correct(page: Page, word: string, text: string): Promise<void> {
  await wordOf(page, word).click();
  await page.fill('#correction', text);
  await page.keyboard.press('Enter');
}

/** Of all that the page has stored. */
const countRows = (page: Page) =>
  page.evaluate(async () => {
    const resultOf = <Result>(request: IDBRequest<Result>) =>
      new Promise<Result>((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const counts = (await indexedDB.databases()).map(async ({ name = '' }) => {
      const database = await resultOf(indexedDB.open(name));
      const [store] = database.objectStoreNames;
      return resultOf(database.transaction(store).objectStore(store).count());
    });
    return (await Promise.all(counts)).reduce((sum, count) => sum + count);
  });

describe('a reload', () => {
  it('keeps the transcripts until they are cleared', async () => {
    const page = await visit();
    await drop(page, { 'first.flac': flacOf('go-forward'), 'second.flac': flacOf('austen-0880') });
    await finishes(page);
    await rowOf(page, 'first.flac').click();
    await wordOf(page, 'forward').waitFor();
    const json = await download(page, 'JSON');
    await page.reload();
    expect(await download(page, 'JSON')).toBe(json);
    await rowOf(page, 'second.flac').click();
    await wordOf(page, 'young').waitFor();

    await press(page, 'Clear all');
    await press(page, 'Keep');
    expect(await countRows(page)).toBeGreaterThan(0);
    await press(page, 'Clear all');
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
    await page.locator('#invitation').waitFor();
    expect(await page.textContent('main')).not.toMatch(/young|second\.flac/);
    await page.reload();
    expect(await countRows(page)).toBe(0);
  });

  it('in mid-transcription keeps the words so far, and offers the files again', async () => {
    const page = await visit();
    await dropStalled(page, { 'next.flac': flacOf('go-forward') });
    await page.reload();
    await appears(rowOf(page, 'stalled.wav'), /Interrupted after \d words/);
    expect(await download(page, 'Text')).toContain('was not');
    await correct(page, 'not', 'never');
    await press(page, 'Go on with 2 files');
    await appears(page.getByRole('status'), 'Finished 2 of 2');
    // The corrected words stay beside the new ones.
    await rowOf(page, 'stalled.wav').last().click();
    await wordOf(page, 'young').waitFor();
    await rowOf(page, 'stalled.wav').first().click();
    await wordOf(page, 'never').waitFor();
  });
});

it("shows two tabs the same, and lets neither undo the other's work", async () => {
  const page = await visit();
  await dropRecording(page, 'go-forward');
  await finishes(page);
  const other = await anotherTab(page);
  await correct(page, 'forward', 'back');
  await correct(other, 'meters', 'miles.');
  await wordOf(page, 'miles').waitFor();
  await page.reload();
  expect(await download(page, 'Text')).toMatch(/Go back \w+ miles\./);

  await dropStalled(other);
  await page.reload();
  await appears(rowOf(page, 'stalled.wav'), 'Transcribing in another tab');
  await press(page, 'Remove go-forward.flac');
  await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
  await rowOf(other, 'go-forward.flac').waitFor({ state: 'detached' });
  await other.close();
  await appears(rowOf(page, 'stalled.wav'), 'Interrupted');
});

describe("the browser's storage", () => {
  it('keeps the words, and the other recordings, where it has no room for one', async () => {
    const page = await visit(undefined, {}, async (blank) => {
      const session = await blank.context().newCDPSession(blank);
      await session.send('Storage.overrideQuotaForOrigin', {
        origin: new URL(pageOf(server)).origin,
        quotaSize: 300_000,
      });
    });
    const long = wavOf(join(recording('go-forward').samples, silence(12)));
    await drop(page, { 'short.flac': flacOf('go-forward'), 'long.wav': long });
    await finishes(page);
    await appears(page.getByRole('alert'), 'no room for recordings');
    await page.reload();
    await wordOf(page, 'forward').waitFor();
    await appears(page.locator('#player-note'), 'Open the same file again');
    await rowOf(page, 'short.flac').click();
    await page.locator('#player[src]').waitFor();
  });

  it('gives up recordings for words, is said to be full, and gets the words once it has room', async () => {
    const page = await visit();
    const storage = await page.evaluateHandle(() => {
      const state = { isFull: true };
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...values) {
        if (state.isFull && this.name === 'words') throw new DOMException('No room.', 'QuotaExceededError');
        return put.apply(this, values);
      };
      return state;
    });
    await dropRecording(page, 'go-forward');
    await finishes(page);
    const warning = page.getByRole('alert').filter({ hasText: 'Download them before you leave' });
    await warning.waitFor();
    const text = await shownText(page);
    await expect.poll(() => countRows(page)).toBe(0);
    await storage.evaluate((state) => Object.assign(state, { isFull: false }));
    await warning.waitFor({ state: 'detached' });
    await page.reload();
    await wordOf(page, 'forward').waitFor();
    expect(await shownText(page)).toBe(text);
  });

  it('may be refused, and all else still works', async () => {
    const refuse = () => {
      for (const name of ['indexedDB', 'localStorage']) {
        Object.defineProperty(window, name, {
          get() {
            throw new DOMException('Access is denied.', 'SecurityError');
          },
        });
      }
    };
    const page = await visit(undefined, {}, (blank) => blank.addInitScript(refuse));
    await page.selectOption('#speakers', 'off');
    await dropRecording(page, 'go-forward');
    await finishes(page);
    await appears(page.getByRole('alert'), 'not keeping your transcripts');
    await correct(page, 'forward', 'back');
    expect(await download(page, 'Text')).toMatch(/^Go back/);
  });
});

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { silence } from '../../support/sounds.js';
import {
  appears,
  drop,
  dropRecording,
  dropStalled,
  finishes,
  flacOf,
  folder,
  press,
  rowOf,
  shownText,
  stallAfter,
  visit,
  wavOf,
} from './page.js';

const QUIET = wavOf(silence(0.5));

const rowsOf = (page: Page) =>
  page
    .locator('#takes label')
    .evaluateAll((rows) =>
      rows.map((row) => ['.name', '.state', '.troubles'].map((part) => row.querySelector(part)?.textContent)),
    );

describe('a dropped file', () => {
  it('fills every view, at phone width and in the dark', async () => {
    const page = await visit(undefined, { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    await dropRecording(page, 'austen-0870');
    await finishes(page);
    expect(await page.textContent('#transcript')).toContain('leisure to consider');
    expect(await page.textContent('#announcement')).toContain('leisure to consider');
    await appears(page.locator('.arc.best'), 'leisure');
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
    await drop(page, { 'notes.txt': Buffer.from('These are no sounds.') });
    await appears(rowOf(page, 'notes.txt'), refusal.message);
  });
});

describe('several dropped files', () => {
  it('each keep a named status, also after a reload', async () => {
    const page = await visit();
    await page.selectOption('#quality', 'fast');
    const socket = page.waitForEvent('websocket');
    const speech = flacOf('go-forward');
    await drop(page, {
      'damaged.flac': Buffer.from(speech).fill(0, speech.length - 9000, speech.length - 7000),
      'notes.txt': Buffer.from('These are no sounds.'),
      '<b>good.flac': speech,
      'cut.wav': QUIET.subarray(0, 4000),
      'empty.mp3': Buffer.alloc(0),
      'quiet.wav': QUIET,
    });
    expect((await socket).url()).toContain('quality=fast');
    await appears(page.getByRole('status'), 'Finished 4 of 6 recordings');
    const rows = [
      ['damaged.flac', expect.stringMatching(/^Finished: \d words/), expect.stringContaining('damaged')],
      ['notes.txt', 'Failed', expect.stringContaining('is text')],
      ['<b>good.flac', expect.stringMatching(/^Finished: \d words/), ''],
      ['cut.wav', 'Finished: no words could be read', expect.stringContaining('cut off')],
      ['empty.mp3', 'Failed', 'The file is empty.'],
      ['quiet.wav', 'Finished: no speech was heard', ''],
    ];
    expect(await rowsOf(page)).toEqual(rows);
    await page.reload();
    await appears(page.locator('#take-name'), '<b>good.flac');
    expect(await rowsOf(page)).toEqual(rows);
  });

  it('are offered again after Stop, and one that waits can be removed', async () => {
    const page = await visit();
    await dropStalled(page, { 'unwanted.wav': QUIET, 'second.wav': QUIET, 'third.wav': QUIET });
    await press(page, 'Remove unwanted.wav');
    await press(page, 'Stop');
    await appears(rowOf(page, 'stalled.wav'), /Stopped after \d words/);
    await stallAfter(page, Infinity);
    await press(page, 'Go on with 2 files');
    await appears(page.getByRole('status'), 'Finished 2 of 2');
    await press(page, 'Try again: stalled.wav');
    await appears(rowOf(page, 'stalled.wav'), 'Finished');
    expect(await shownText(page)).toMatch(/^He was not .* young man\W*$/);
    expect((await rowsOf(page)).map(([name]) => name)).toEqual(['stalled.wav', 'second.wav', 'third.wav']);
  });
});

describe('a folder', () => {
  function write(files: Record<string, Buffer | string>): void {
    for (const [path, bytes] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }
  }

  /** As the system's file manager does it. */
  async function dropPath(page: Page, path: string): Promise<void> {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [join(folder, path)], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
    }
  }

  write({
    'talks/day 10.wav': QUIET,
    'talks/day 2.WAV': QUIET,
    'talks/more/order.flac': flacOf('go-forward'),
    'talks/more/._order.flac': 'A resource fork.',
    'talks/.trash/old.wav': QUIET,
    'talks/all.m3u': 'day 2.WAV',
    'talks/script.ts': 'Good;',
    // A browser lists a hundred entries at a time.
    ...Object.fromEntries(Array.from({ length: 110 }, (_, index) => [`talks/more/page ${index}.txt`, ''])),
    'papers/notes.txt': 'No sounds.',
  });

  it.each([
    ['dropped', (page: Page, path: string) => dropPath(page, path)],
    ['chosen', (page: Page, path: string) => page.setInputFiles('#folder', join(folder, path))],
  ])('gives its recordings in order, and nothing else, when it is %s', async (_, give) => {
    const page = await visit();
    await give(page, 'papers');
    await appears(page.locator('#folder-note'), 'The folder papers has no recordings.');
    await give(page, 'talks');
    await appears(page.getByRole('status'), 'Finished 3 of 3');
    expect((await rowsOf(page)).map(([name]) => name)).toEqual([
      'talks/day 2.WAV',
      'talks/day 10.wav',
      'talks/more/order.flac',
    ]);
    expect(await shownText(page)).toMatch(/forward/i);
    expect(await page.textContent('#folder-note')).toMatch(/talks\/all\.m3u, .* and 109 more/);
  });

  it('names at once a file that has gone before its turn', async () => {
    write({ 'fleeting/gone.wav': QUIET });
    const page = await visit();
    await dropStalled(page);
    await dropPath(page, 'fleeting');
    await appears(rowOf(page, 'gone.wav'), 'Waiting');
    rmSync(join(folder, 'fleeting'), { recursive: true });
    await press(page, 'Remove stalled.wav');
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
    await appears(rowOf(page, 'gone.wav'), 'cannot be read');
  });
});

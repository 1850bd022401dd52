import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../server/support/cli.js';
import { DIALOGUE } from '../../support/voices.js';
import {
  appears,
  download,
  downloadJson,
  drop,
  dropRecording,
  finishes,
  folder,
  press,
  rowOf,
  shownText,
  visit,
  wavOf,
  wordOf,
} from './page.js';

const labelsOf = (page: Page) => page.locator('.who b').allTextContents();
const chosenOf = (page: Page) => page.locator('#transcript .chosen').textContent();
const focusOf = (page: Page) => page.evaluate(() => document.activeElement?.id || document.activeElement?.className);

async function type(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

/** The page hears these sentences, a second apart, from a server that stands in for one. "0:" names a speaker. */
async function visitHearing(sentences: readonly string[], mendedSpeakers?: readonly number[]) {
  let time = 0;
  const utterances = sentences.map((sentence, index) => {
    const [speaker, text] = [Number(sentence[0]), sentence.slice(3)];
    time += 1;
    const words = text.split(' ').map((written) => {
      time += 0.25;
      const word = written.toLowerCase().replace(/\W/g, '');
      return { word, written, start: time - 0.25, end: time, confidence: 1, speaker };
    });
    return { index, speaker, language: 'en', text, words, alternatives: [] };
  });
  let send: (message: object) => void;
  const page = await visit(undefined, {}, (blank) =>
    blank.routeWebSocket(/stream/, (socket) => {
      send = (message) => socket.send(JSON.stringify(message));
      send({ type: 'ready', session: 'one' });
      let keep = 0;
      for (const { words, ...fields } of utterances) {
        const nodes = [words[0].start, words[words.length - 1].end].map((at, id) => ({ id, time: at }));
        const arcs = [words[0].word, `rival${fields.index}`].map((word, id) => ({
          id,
          from: 0,
          to: 1,
          word,
          logProb: -id,
          posterior: 0.5,
        }));
        const removals = { removedArcs: [], redirected: [], removedNodes: [] };
        send({
          type: 'graph',
          utterance: fields.index,
          block: fields.index,
          startNode: 0,
          endNode: 1,
          addedNodes: nodes,
          addedArcs: arcs,
          ...removals,
        });
        send({ type: 'transcript', keep, words, stable: keep + words.length });
        send({ type: 'utterance', words, ...fields });
        keep += words.length;
      }
    }),
  );
  await dropRecording(page, 'go-forward');
  const finish = () => {
    const relabel = <Own extends object>(own: Own, index: number) => ({ ...own, speaker: mendedSpeakers?.[index] });
    const mended = utterances.map((own, index) => ({
      ...relabel(own, index),
      words: own.words.map((word) => relabel(word, index)),
    }));
    if (mendedSpeakers) send({ type: 'mended', utterances: mended });
    send({ type: 'done' });
    return finishes(page);
  };
  await wordOf(page, '').waitFor();
  return { page, finish };
}

describe('names and corrections', () => {
  it('are made by keyboard at phone width, reach every export as text, and survive a reload', async () => {
    const permissions = ['clipboard-read', 'clipboard-write'];
    const page = await visit(undefined, { permissions, viewport: { width: 320, height: 640 } });
    await drop(page, { 'talk.wav': wavOf(DIALOGUE) });
    await finishes(page);
    expect(await labelsOf(page)).toEqual(['Speaker 1', 'Speaker 2', 'Speaker 1']);
    expect(await page.textContent('#speaker-count')).toBe('2 speakers');
    const colours = await page.locator('.who b').evaluateAll((all) => all.map((name) => getComputedStyle(name).color));
    expect(colours.map((colour) => colours.indexOf(colour))).toEqual([0, 1, 0]);

    await page.getByRole('button', { name: 'Download JSON' }).focus();
    await type(page, 'Tab');
    await page.keyboard.type('Jane <i>');
    await type(page, 'Tab');
    await page.keyboard.type('R&D');
    await type(page, 'Tab', 'Tab');
    expect(await focusOf(page)).toBe('transcript');
    expect(await page.locator('#transcript').locator('[tabindex], button, input, a').count()).toBe(0);

    // Typing replaces the word and leaves its marks.
    await type(page, 'End');
    const stop = (await chosenOf(page))?.replace(/^man/, '');
    await page.keyboard.type('<b>lord');
    await type(page, 'Enter', 'ArrowLeft', 'Delete', 'ArrowLeft', 'x', 'Escape', 'Home', 'ArrowDown');
    expect(await chosenOf(page)).not.toBe('And');
    await type(page, 'ArrowUp');
    expect(await chosenOf(page)).toBe('And');
    for (let count = 0; count < 20 && (await page.locator('.rival').count()) === 0; count++)
      await type(page, 'ArrowRight');
    const [rival, recognised] = [await page.locator('.rival').first().textContent(), await chosenOf(page)];
    await type(page, 'Tab', 'Enter');
    await appears(page.locator('#word-details'), `corrected from “${recognised}”`);
    expect(await chosenOf(page)).toBe(rival);
    expect(await focusOf(page)).toBe('transcript');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);

    const shown = await shownText(page);
    expect(shown).toMatch(new RegExp(`disposed <b>lord[${stop}]*$`));
    await page.reload();
    await wordOf(page, 'lord').waitFor();
    expect(await shownText(page)).toBe(shown);
    expect(await labelsOf(page)).toEqual(['Jane <i>', 'R&D', 'Jane <i>']);
    const [text, srt, vtt] = [await download(page, 'Text'), await download(page, 'SRT'), await download(page, 'VTT')];
    expect(text).toMatch(/^Jane <i>: .*\n\nR&D: Go forward.*\n\nJane <i>: .*\n$/);
    expect(
      text
        .replace(/^(Jane <i>|R&D): /gm, '')
        .trim()
        .replaceAll('\n\n', ' '),
    ).toBe(shown);
    expect(srt).toMatch(/\nR&D: Go forward.*\nJane ‹i›: .*‹b›lord/s);
    expect(vtt).toMatch(/<v R&amp;D>Go forward.*<v Jane &lt;i&gt;>.*&lt;b&gt;lord/s);
    await press(page, 'Copy');
    await appears(page.getByRole('button'), 'Copied');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(text);

    const json = await download(page, 'JSON');
    expect(JSON.parse(json)).toMatchObject({ text: shown, speakerNames: ['Jane <i>', 'R&D'] });
    writeFileSync(join(folder, 'talk.json'), json);
    expect((await runCli(['render', join(folder, 'talk.json'), '--format', 'srt'])).stdout).toBe(srt);

    await wordOf(page, 'young').click();
    await press(page, 'Undo');
    expect(await download(page, 'Text')).toContain('young <b>lord');
  });

  it('follow their speakers and words when those are mended, and one name makes one speaker', async () => {
    const { page, finish } = await visitHearing(
      ['0: Hello there.', '1: Good morning to you.', '2: Sit down.'],
      [1, 0, 2],
    );
    await page.getByLabel('Name of Speaker 2').fill('Doctor');
    await wordOf(page, 'morning').click();
    await page.fill('#correction', 'day and night');
    await finish();
    expect(await download(page, 'Text')).toBe(
      'Speaker 2: Hello there.\n\nDoctor: Good day and night to you.\n\nSpeaker 3: Sit down.\n',
    );
    await page.getByLabel('Name of Speaker 3').fill('Doctor');
    await appears(page.locator('#speaker-count'), '2 speakers');
    expect(await labelsOf(page)).toEqual(['Speaker 2', 'Doctor']);
    expect(await download(page, 'Text')).toMatch(/Doctor: Good day and night to you\. Sit down\.\n$/);
  });
});

it('takes the number of speakers, also for a second try, and remembers it', async () => {
  const page = await visit();
  await page.selectOption('#quality', 'fast');
  await page.selectOption('#speakers', '1');
  await drop(page, { 'talk.wav': wavOf(DIALOGUE) });
  await finishes(page);
  expect(await labelsOf(page)).toEqual(['Speaker 1']);
  await page.getByLabel('Name of Speaker 1').fill('Jane');
  await page.reload();
  expect(await page.inputValue('#speakers')).toBe('1');
  await page.selectOption('#speakers', '2');
  await press(page, 'Transcribe again');
  await finishes(page);
  expect((await download(page, 'Text')).match(/^[^:\n]+(?=:)/gm)).toEqual(['Jane', 'Speaker 2', 'Jane']);
});

it('shows the paragraphs of the text, with a label only where the speaker changes, and no fillers unless asked', async () => {
  const sentence = `0: So ${'very '.repeat(44)}long.`;
  const { page, finish } = await visitHearing([
    '0: Um, we went,',
    '0: uh.',
    sentence,
    sentence,
    sentence,
    '1: Uh.',
    '1: Yes.',
  ]);
  await finish();
  const paragraphs = (await page.locator('.words').allTextContents()).map((words) => words.trim());
  expect(paragraphs.map((words) => words.slice(0, 11))).toEqual(['We went. So', 'So very ver', 'Yes.']);
  expect(await labelsOf(page)).toEqual(['Speaker 1', 'Speaker 2']);
  expect((await download(page, 'Text')).replace(/Speaker \d: /g, '')).toBe(`${paragraphs.join('\n\n')}\n`);
  expect(await download(page, 'SRT')).not.toMatch(/\bu[hm]\b/i);
  expect((await downloadJson(page)).text).toMatch(/^Um, we went, uh\. So/);

  await page.getByLabel('Keep “uh” and “um”').check();
  expect(await shownText(page)).toMatch(/^Um, we went, uh\. So/);
  for (const format of ['Text', 'SRT', 'VTT']) expect(await download(page, format)).toContain('Um, we went,');
});

describe('an earlier utterance has its graph and its alternatives', () => {
  it('in an earlier recording, and after a reload', async () => {
    const page = await visit();
    const look = async () => {
      await wordOf(page, 'disposed').click();
      await appears(page.locator('.arc.best'), 'young');
      await type(page, 'Home');
      const rivals: string[][] = [];
      for (let count = 0; count < 7; count++) {
        rivals.push(await page.locator('.rival').allTextContents());
        await type(page, 'ArrowRight');
      }
      return { rivals, arcs: await page.locator('.arc').allTextContents() };
    };
    await dropRecording(page, 'austen-0880');
    await finishes(page);
    const fresh = await look();
    expect(fresh.rivals.flat().length).toBeGreaterThan(0);
    await dropRecording(page, 'go-forward');
    await appears(rowOf(page, 'go-forward'), 'Finished');
    await rowOf(page, 'austen-0880').click();
    expect(await look()).toEqual(fresh);
    await page.reload();
    expect(await look()).toEqual(fresh);
  });

  it('in a long recording, of whose graphs few are drawn, and whose other words a correction leaves alone', async () => {
    const { page, finish } = await visitHearing(
      Array.from({ length: 60 }, (_, index) => `${index % 2}: First${index} of some more words.`),
    );
    await finish();
    await page.reload();
    await wordOf(page, 'First3').click();
    await appears(page.locator('.arc'), /^rival3$/);
    expect(await page.locator('#graph svg').count()).toBeLessThan(30);
    const touched = await page.evaluateHandle(() => {
      const nodes = new Set<Node>();
      const observer = new MutationObserver((records) => {
        for (const { target } of records) nodes.add(target);
      });
      observer.observe(document.getElementById('transcript') as Node, {
        subtree: true,
        childList: true,
        attributes: true,
      });
      return nodes;
    });
    await press(page, 'Rival3');
    await wordOf(page, 'Rival3').waitFor();
    expect(await touched.evaluate(({ size }) => size)).toBeLessThan(10);
  });
});

import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { recording } from '../../support/speech.js';
import { convert } from '../ffmpeg.js';
import { appears, drop, finishes, rowOf, visit, wordOf } from './page.js';

/** A tone too high for the recogniser rises all through the recording, so its pitch tells which moment is heard. */
const TONE = { startHz: 9000, hzPerSecond: 200, seconds: 20 };

/** Speech after 14 s, and at first a hiss, as high, that takes most of the bits. */
function encode(name: string, options: string): Buffer {
  const tone = `aevalsrc=0.02*sin(2*PI*(${TONE.startHz}+${TONE.hzPerSecond / 2}*t)*t):s=44100:d=${TONE.seconds}`;
  const hiss = `anoisesrc=r=44100:a=0.3:d=6:seed=1${',highpass=15000'.repeat(6)}`;
  const mix = '[0]aresample=44100,adelay=14000[speech];[1][speech][2]amix=3:normalize=0';
  const inputs = ['-i', recording('go-forward').path, '-f', 'lavfi', '-i', tone, '-f', 'lavfi', '-i', hiss];
  return convert(name, [...inputs, '-filter_complex', mix, ...options.split(' ')]);
}

/** Clicks a word, and gives its time and the moment of the recording from which the page then plays. */
async function hear(page: Page, word: string): Promise<{ wordStart: number; heardFrom: number }> {
  const listening = await page.evaluateHandle(({ startHz, hzPerSecond, seconds }) => {
    const audio = document.querySelector('audio') as HTMLAudioElement;
    const context = new AudioContext();
    const analyser = new AnalyserNode(context, { fftSize: 4096, smoothingTimeConstant: 0 });
    context.createMediaElementSource(audio).connect(analyser).connect(context.destination);
    const binHz = context.sampleRate / analyser.fftSize;
    const [low, high] = [startHz, startHz + hzPerSecond * seconds].map((hz) => Math.round(hz / binHz));
    const levels = new Float32Array(analyser.frequencyBinCount);
    // `played` starts at 0 if the click came before the browser had read the recording's header.
    let startedAt: number | undefined;
    audio.addEventListener('play', () => {
      startedAt ??= audio.currentTime;
    });
    const heardFrom = new Promise<number>((resolve) =>
      setInterval(() => {
        analyser.getFloatFrequencyData(levels);
        const peak = Math.max(...levels.subarray(low, high));
        const moment = (levels.indexOf(peak, low) * binHz - startHz) / hzPerSecond;
        if (peak > -65 && startedAt !== undefined) resolve(moment - (audio.currentTime - startedAt));
      }, 20),
    );
    return { heardFrom };
  }, TONE);
  await wordOf(page, word).click();
  const heardFrom = await listening.evaluate((own) => own.heardFrom);
  return { wordStart: Number((await page.textContent('#word-details'))?.match(/at ([\d.]+) s/)?.[1]), heardFrom };
}

describe('a click on a word plays that word', () => {
  const bare = encode('talk.mp3', '-q:a 2 -write_xing 0');
  const steady = encode('talk.mp3', '-b:a 96k');

  it.each([
    ['an MP3 with a variable bit rate', 'talk.mp3', bare],
    ['bare AAC', 'talk.aac', encode('talk.aac', '-q:a 1')],
    ['an MP3 of which 2 s are damaged', 'talk.mp3', Buffer.from(steady).fill(0, 100_000, 124_000)],
  ])('in %s', async (_, name, bytes) => {
    const page = await visit();
    await page.selectOption('#quality', 'fast');
    await drop(page, { [name]: bytes });
    await finishes(page);
    const { wordStart, heardFrom } = await hear(page, 'forward');
    expect(wordStart).toBeCloseTo(14.7, 0);
    expect(Math.abs(heardFrom - wordStart)).toBeLessThan(0.4);
  });

  it('after a reload, and where the browser has lost the recording, once its file is opened again', async () => {
    const page = await visit();
    await page.selectOption('#quality', 'fast');
    await drop(page, { 'talk.mp3': bare });
    await finishes(page);
    await page.reload();
    const kept = await hear(page, 'forward');
    expect(Math.abs(kept.heardFrom - kept.wordStart)).toBeLessThan(0.4);

    await page.addInitScript(() => {
      IDBObjectStore.prototype.get = function () {
        return IDBObjectStore.prototype.getKey.call(this, 'nothing');
      };
    });
    await page.reload();
    await appears(page.locator('#player-note'), 'Open the same file again');
    await drop(page, { 'talk.mp3': bare });
    await page.locator('#player').waitFor();
    const reopened = await hear(page, 'forward');
    expect(Math.abs(reopened.heardFrom - kept.wordStart)).toBeLessThan(0.4);
    expect(await rowOf(page, 'talk.mp3').count()).toBe(1);
  });
});

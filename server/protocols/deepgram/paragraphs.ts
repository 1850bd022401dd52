import { endsSentence, formOf, textOf } from '../../../engine/text/itn/forms.js';
import type { ShownWord } from './wording/tokens.js';

/** A paragraph ends with a sentence that so long a pause or another speaker follows, or with its fifth. */
const PARAGRAPH_PAUSE_SECONDS = 1.5;
const MAX_SENTENCES = 5;

/** Divides `items` wherever `isBreak` says so of the run so far and the next item. */
export function runsOf<Item>(items: readonly Item[], isBreak: (run: readonly Item[], next: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && !isBreak(run, item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

export function spanOf(words: readonly ShownWord[]): { start: number; end: number } {
  return { start: words[0].start, end: words[words.length - 1].end };
}

export function paragraphsOf(shown: readonly ShownWord[]): object {
  const sentences = runsOf(
    shown,
    (run, next) => endsSentence(formOf(run[run.length - 1])) || next.speaker !== run[0].speaker,
  );
  const paragraphs = runsOf(
    sentences,
    (run, [next]) =>
      run.length === MAX_SENTENCES ||
      next.speaker !== run[0][0].speaker ||
      next.start - spanOf(run.flat()).end >= PARAGRAPH_PAUSE_SECONDS,
  );
  const headingOf = ([{ speaker }]: readonly ShownWord[]): string =>
    speaker === undefined ? '' : `Speaker ${speaker}: `;
  return {
    transcript: paragraphs.map((paragraph) => `\n${headingOf(paragraph[0])}${textOf(paragraph.flat())}`).join('\n'),
    paragraphs: paragraphs.map((paragraph) => ({
      sentences: paragraph.map((words) => ({ text: textOf(words), ...spanOf(words) })),
      speaker: paragraph[0][0].speaker,
      num_words: paragraph.flat().length,
      ...spanOf(paragraph.flat()),
    })),
  };
}

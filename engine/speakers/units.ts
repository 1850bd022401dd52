/** A unit is a few words, in which one speaker is assumed. Each gets a voice print. */
import { endsSentence, formOf } from '../text/itn/forms.js';
import type { Word } from '../text/utterance.js';
import { type ChangeCosts, SPEAKER_TUNING } from './tuning.js';

/** Shorter ones find changes of speaker more exactly, and have noisier prints. */
const LEAST_UNIT_SECONDS = 0.7;
/** Of a longer one, only the middle is heard. */
export const MAX_UNIT_SECONDS = 1.6;
const MAX_GAP_SECONDS = 0.08;

/** In seconds from the start of the session's audio. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Unit extends Span {
  readonly print: Float32Array;
}

function middleOf({ start, end }: Span): number {
  return (start + end) / 2;
}

/** Where there is no pause, a change of speaker mostly still gets some mark. */
function endsClause(word: Word): boolean {
  const form = formOf(word);
  return endsSentence(form) || form.closing === ',';
}

/** The units of the words after `doneSeconds`. Unless the words `areLast`, a short one at their end waits for more. */
export function unitSpans(words: readonly Word[], doneSeconds: number, areLast: boolean): Span[] {
  const spans: Span[] = [];
  let start: number | undefined;
  const waiting = words.filter((word) => middleOf(word) > doneSeconds);
  for (const [index, word] of waiting.entries()) {
    const next = waiting.at(index + 1);
    start ??= Math.max(word.start, doneSeconds);
    const isBreak = next ? next.start - word.end > MAX_GAP_SECONDS || endsClause(word) : areLast;
    if (!isBreak && word.end - start < LEAST_UNIT_SECONDS) continue;
    if (word.end > start) spans.push({ start, end: word.end });
    start = undefined;
  }
  return spans;
}

/** For each word, the place of the nearest unit. Words that are written as one stay together. */
export function placeWords(words: readonly Word[], units: readonly Span[]): number[] {
  let place = 0;
  return words.map((word) => {
    if (word.written === '') return place;
    while (place + 1 < units.length && middleOf(word) > (units[place].end + units[place + 1].start) / 2) place++;
    return place;
  });
}

/** For each unit, the log-odds against a change of speaker just before it. `words` need reach no further back. */
export function changeCosts(
  units: readonly Span[],
  words: readonly Word[],
  costs: ChangeCosts = SPEAKER_TUNING.changeCost,
): number[] {
  const places = placeWords(words, units);
  const sentenceStarts = new Set(places.filter((_, index) => index > 0 && endsSentence(formOf(words[index - 1]))));
  return units.map(({ start }, place) => {
    const pause = Math.min(1, (start - (units[place - 1]?.end ?? -Infinity)) / SPEAKER_TUNING.pauseSeconds);
    if (sentenceStarts.has(place)) return (1 - pause) * costs.afterSentence;
    return costs.inSentence + pause * (costs.inSentenceAfterPause - costs.inSentence);
  });
}

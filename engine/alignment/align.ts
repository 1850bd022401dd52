/** Lays a text along the sketch of a recording. */
import { endsInMark } from '../text/itn/forms.js';
import { type Language, languageFor } from '../text/language.js';
import type { Word } from '../text/utterance.js';
import type { Spelled } from './letter-match.js';
import { lengthOf, totalLength } from './letters.js';
import { type HeardWord, matchText, spell } from './match.js';
import { place } from './placement.js';
import type { Form } from './script.js';
import type { Sketch } from './sketch.js';
import { assignSpeakers, type SetWord } from './speakers.js';
import { inOrder, type Timing } from './timing.js';

/** A text belongs to a recording if this share of the shorter one agrees, and so many letters. */
const LEAST_AGREEMENT = { share: 0.25, letters: 40 };
/** One with fewer needs this share instead, and more if the other is so much longer that a few words may agree by chance. */
const SHORT_AGREEMENT = { share: 0.5, longerBy: 3, shareInLonger: 0.75 };
/** An utterance ends at such a pause or at such a length. Cues seldom hold parts of two, so a clause is kept whole if it can be. */
const LIMITS = { afterMark: { pause: 0.7, length: 15 }, inClause: { pause: 2, length: 30 } };

export interface AlignedUtterance {
  readonly paragraph: number;
  readonly speaker?: number;
  readonly language?: string;
  /** Its words then have no length. */
  readonly isUnspoken: boolean;
  readonly words: Word[];
}

/** A passage that only the text has, or only the recording. */
export interface Mismatch {
  readonly kind: 'unspoken' | 'unwritten';
  /** What is written, or what was heard. */
  readonly text: string;
  /** In seconds. For unspoken words, the time between the spoken ones around them. */
  readonly start: number;
  readonly end: number;
  /** Of the text, counted from 1. For unwritten words, those of the written ones around them. */
  readonly firstLine: number;
  readonly lastLine: number;
}

export interface AlignedText {
  readonly utterances: readonly AlignedUtterance[];
  readonly speakerNames: readonly string[];
  readonly mismatches: readonly Mismatch[];
}

/** There is no result for a text that does not belong to the recording. `ownLanguage` is that of the model's words. */
export function alignText(forms: readonly Form[], sketch: Sketch, ownLanguage: Language): AlignedText | undefined {
  const languageOf = (code?: string): Language => (code ? languageFor(code) : ownLanguage);
  const heard = spell(sketch.words, (word) => languageOf(word.language));
  const language = languageOf(commonestCode(heard));
  const { words, speakerNames } = assignSpeakers(matchText(forms, heard, language));
  if (!agree(words, heard)) return undefined;
  const placement = place(words, heard, sketch.seconds, language === ownLanguage ? sketch.phones : undefined);
  const spoken = inOrder(
    placement.timings.flatMap((timing) => timing ?? []),
    sketch.seconds,
  ).values();
  const timings = placement.timings.map((timing) => timing && spoken.next().value);
  const unwritten = placement.unwritten.map(
    ({ heard: own, before }): Mismatch => ({
      kind: 'unwritten',
      text: own.map(({ word }) => word).join(' '),
      start: toThousandths(own[0].start),
      end: toThousandths(own[own.length - 1].end),
      firstLine: (words[before - 1] ?? words[before]).form.line,
      lastLine: (words[before] ?? words[before - 1]).form.line,
    }),
  );
  const mismatches = [...findUnspoken(words, timings), ...unwritten].sort((a, b) => a.start - b.start);
  return { utterances: divide(words, timings, heard), speakerNames, mismatches };
}

function commonestCode(heard: readonly HeardWord[]): string | undefined {
  const counts = new Map<string | undefined, number>();
  for (const { language } of heard) counts.set(language, (counts.get(language) ?? 0) + 1);
  return [...counts].sort(([, one], [, other]) => other - one)[0]?.[0];
}

function agree(words: readonly SetWord[], heard: readonly HeardWord[]): boolean {
  // One side may have a number in words.
  const counts = ({ key, isOptional }: Spelled): boolean => !isOptional && !/\d/.test(key);
  const [written, said] = [words.filter((word) => word.match || counts(word)), heard.filter(counts)];
  const [shorter, longer] = [totalLength(written), totalLength(said)].sort((a, b) => a - b);
  const letters = words.reduce((sum, { key, match }) => sum + lengthOf(key) * (match?.likeness ?? 0), 0);
  if (letters >= LEAST_AGREEMENT.letters) return letters >= LEAST_AGREEMENT.share * shorter;
  const { share, longerBy, shareInLonger } = SHORT_AGREEMENT;
  return letters > 0 && letters >= (longer > longerBy * shorter ? shareInLonger : share) * shorter;
}

/** Nobody expects a direction to be spoken. */
function findUnspoken(words: readonly SetWord[], timings: readonly (Timing | undefined)[]): Mismatch[] {
  const found: Mismatch[] = [];
  for (let first = 0, end = 1; first < words.length; first = end++) {
    if (timings[first]) continue;
    while (end < words.length && !timings[end]) end++;
    const run = words.slice(first, end);
    const [from, to] = [run.findIndex((word) => !word.isOptional), run.findLastIndex((word) => !word.isOptional)];
    if (from < 0) continue;
    const forms = [...new Set(run.slice(from, to + 1).map(({ form }) => form))];
    const start = timings[first - 1]?.end ?? 0;
    found.push({
      kind: 'unspoken',
      text: forms.map(({ written }) => written.trim()).join(' '),
      start,
      end: timings[end]?.start ?? start,
      firstLine: run[from].form.line,
      lastLine: run[to].form.line,
    });
  }
  return found;
}

function divide(
  words: readonly SetWord[],
  timings: readonly (Timing | undefined)[],
  heard: readonly HeardWord[],
): AlignedUtterance[] {
  const utterances: AlignedUtterance[] = [];
  let [lastEnd, nearest] = [timings.find(Boolean)?.start ?? 0, 0];
  for (const [index, { word, form, paragraph, speaker }] of words.entries()) {
    const { start, end, confidence } = timings[index] ?? { start: lastEnd, end: lastEnd, confidence: 0 };
    const [open, before, isUnspoken] = [utterances.at(-1), words[index - 1]?.form, !timings[index]];
    const limit = LIMITS[before && endsInMark(before.written.trim()) ? 'afterMark' : 'inClause'];
    const isOver =
      open?.paragraph !== paragraph ||
      open.isUnspoken !== isUnspoken ||
      start - lastEnd >= limit.pause ||
      end - open.words[0].start > limit.length;
    while (nearest + 1 < heard.length && heard[nearest].end <= start) nearest++;
    if (isOver && form !== before) {
      utterances.push({ paragraph, speaker, language: heard[nearest].language, isUnspoken, words: [] });
    }
    const written = form === before ? '' : form.written;
    utterances[utterances.length - 1].words.push({
      word,
      ...(written !== word && { written }),
      start,
      end,
      confidence: toThousandths(confidence),
      ...(speaker !== undefined && { speaker }),
    });
    lastEnd = end;
  }
  return utterances;
}

function toThousandths(value: number): number {
  return Math.round(1000 * value) / 1000;
}

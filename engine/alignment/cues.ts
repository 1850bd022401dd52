/** Takes the text out of SRT and WebVTT, whose times are what is to be made anew. */
import { Parser } from 'htmlparser2';
import type { TextLine } from '../text/text-file.js';
import { looksLikeName, readLineStart } from './labels.js';
import { endsSentence, type ScriptLine } from './script.js';

const TIMING = /^((?:\d+:)?\d\d?:\d\d[.,]\d+)\s*-->\s*((?:\d+:)?\d\d?:\d\d[.,]\d+)/;
/** A sentence that is followed by so long without a cue ends its paragraph. */
const PARAGRAPH_SECONDS = 2;

export function areSubtitles(lines: readonly TextLine[]): boolean {
  return lines.some(({ text }) => TIMING.test(text));
}

/** A label that only repeats the one before is left out. */
export function readCues(lines: readonly TextLine[]): ScriptLine[] {
  const texts: ScriptLine[] = [];
  let [isInCue, lastEnd, gapSeconds] = [false, 0, 0];
  let speaker: string | undefined;
  for (const [index, { text: line, number }] of lines.entries()) {
    const [timing, start, end] = TIMING.exec(line) ?? [];
    if (timing) [gapSeconds, lastEnd] = [secondsOf(start) - lastEnd, secondsOf(end)];
    const isCounter = /^\d+$/.test(line) && TIMING.test(lines[index + 1]?.text ?? '');
    isInCue = Boolean(timing) || (isInCue && !isCounter && number === lines[index - 1].number + 1);
    const plain = isInCue && !timing ? withoutTags(line) : '';
    if (plain === '') continue;
    const { label, rest } = readLineStart(plain);
    const last = texts.at(-1);
    const startsParagraph = !last || (gapSeconds >= PARAGRAPH_SECONDS && endsSentence(last.text));
    const name = label && looksLikeName(label.name) ? label.name : undefined;
    texts.push({ text: name && name === speaker ? rest : plain, number, startsParagraph });
    speaker = name ?? speaker;
    gapSeconds = 0;
  }
  return texts;
}

function secondsOf(time: string): number {
  return time.split(':').reduce((seconds, part) => 60 * seconds + Number(part.replace(',', '.')), 0);
}

/** A voice's tag becomes a label. */
function withoutTags(line: string): string {
  const pieces: string[] = [];
  const marked = line.replace(/<v(?:\.[^\s>]*)?\s+([^>]*)>/g, '$1: ').replace(/\{\\[^}]*\}|<[\d:.]+>/g, '');
  new Parser({ ontext: (piece) => pieces.push(piece) }).end(marked);
  return pieces.join('').trim();
}

import { CueQueue } from './cue-queue.js';
import type { Cue } from './cues.js';
import { printable } from './printable.js';
import { headingOf, nameOf, type TextWriter } from './text.js';

/** SRT has no escapes, yet players obey <tags> and {\codes}. Look-alikes take the brackets' place. */
const SRT_LOOK_ALIKES: Record<string, string> = { '<': '‹', '>': '›', '{': '(', '}': ')' };
const VTT_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

function clockTime(seconds: number, decimalMark: string): string {
  const totalMs = Math.round(seconds * 1000);
  const pad = (value: number, digits = 2): string => String(Math.floor(value)).padStart(digits, '0');
  const clock = [totalMs / 3_600_000, (totalMs / 60_000) % 60, (totalMs / 1000) % 60].map((part) => pad(part));
  return clock.join(':') + decimalMark + pad(totalMs % 1000, 3);
}

function timingOf({ start, end }: Cue, decimalMark: string): string {
  return `${clockTime(start, decimalMark)} --> ${clockTime(end, decimalMark)}`;
}

function textOf({ lines }: Cue, substitutes: Record<string, string>): string {
  return lines.map((line) => printable(line).replace(/[<>{}&]/g, (mark) => substitutes[mark] ?? mark)).join('\n');
}

/** It has no place for a speaker but the text. */
export function srtWriter(): TextWriter {
  const queue = new CueQueue();
  let count = 0;
  const write = (cues: readonly Cue[]): string =>
    cues.map((cue) => `${++count}\n${timingOf(cue, ',')}\n${textOf(cue, SRT_LOOK_ALIKES)}\n\n`).join('');
  return { add: (utterance) => write(queue.add(utterance, headingOf(utterance))), end: () => write(queue.end()) };
}

export function vttWriter(): TextWriter {
  const queue = new CueQueue();
  const header = ['WEBVTT'];
  const write = (cues: readonly Cue[]): string => {
    const blocks = cues.map((cue) => {
      const name = nameOf(cue.words[0]);
      return `${timingOf(cue, '.')}\n${name && `<v ${name}>`}${textOf(cue, VTT_ENTITIES)}`;
    });
    return [...header.splice(0), ...blocks].map((block) => `${block}\n\n`).join('');
  };
  return { add: (utterance) => write(queue.add(utterance, '')), end: () => write(queue.end()) };
}

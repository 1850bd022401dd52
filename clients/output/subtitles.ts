import { CueQueue } from './cue-queue.js';
import type { Cue } from './cues.js';
import { printable } from './printable.js';
import { clockTime, forReaders, headingOf, type Layout, nameOf, type TextWriter } from './text.js';

/** SRT has no escapes, yet players obey <tags> and {\codes}. Look-alikes take the brackets' place. */
const SRT_LOOK_ALIKES: Record<string, string> = { '<': '‹', '>': '›', '{': '(', '}': ')' };
const VTT_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

function cueTime(seconds: number, decimalMark: string): string {
  const totalMs = Math.round(seconds * 1000);
  return clockTime(totalMs / 1000) + decimalMark + String(totalMs % 1000).padStart(3, '0');
}

function timingOf({ start, end }: Cue, decimalMark: string): string {
  return `${cueTime(start, decimalMark)} --> ${cueTime(end, decimalMark)}`;
}

function asText(line: string, substitutes: Record<string, string>): string {
  return printable(line).replace(/[<>{}&]/g, (mark) => substitutes[mark] ?? mark);
}

function textOf({ lines }: Cue, substitutes: Record<string, string>): string {
  return lines.map((line) => asText(line, substitutes)).join('\n');
}

/** It has no place for a speaker but the text. */
export function srtWriter(layout: Layout = {}): TextWriter {
  const queue = new CueQueue();
  let count = 0;
  const write = (cues: readonly Cue[]): string =>
    cues.map((cue) => `${++count}\n${timingOf(cue, ',')}\n${textOf(cue, SRT_LOOK_ALIKES)}\n\n`).join('');
  return forReaders(
    {
      add: (passage) => write(queue.add(passage, headingOf(passage, layout.speakerNames))),
      end: () => write(queue.end()),
    },
    layout,
  );
}

export function vttWriter(layout: Layout = {}): TextWriter {
  const queue = new CueQueue();
  const header = ['WEBVTT'];
  const write = (cues: readonly Cue[]): string => {
    const blocks = cues.map((cue) => {
      const name = asText(nameOf(cue.words[0], layout.speakerNames), VTT_ENTITIES);
      return `${timingOf(cue, '.')}\n${name && `<v ${name}>`}${textOf(cue, VTT_ENTITIES)}`;
    });
    return [...header.splice(0), ...blocks].map((block) => `${block}\n\n`).join('');
  };
  return forReaders({ add: (passage) => write(queue.add(passage, '')), end: () => write(queue.end()) }, layout);
}

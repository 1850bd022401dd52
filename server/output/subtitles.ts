import { cuesOf } from './cues.js';
import { printable } from './printable.js';
import type { Transcript } from './transcript.js';

function clockTime(seconds: number, decimalMark: string): string {
  const totalMs = Math.round(seconds * 1000);
  const pad = (value: number, digits = 2): string => String(Math.floor(value)).padStart(digits, '0');
  const clock = [totalMs / 3_600_000, (totalMs / 60_000) % 60, (totalMs / 1000) % 60].map((part) => pad(part));
  return clock.join(':') + decimalMark + pad(totalMs % 1000, 3);
}

function formatCues(transcript: Transcript, decimalMark: string, escapeText: (line: string) => string): string[] {
  return cuesOf(transcript).map(({ start, end, lines }) => {
    const timing = `${clockTime(start, decimalMark)} --> ${clockTime(end, decimalMark)}`;
    return `${timing}\n${lines.map((line) => escapeText(printable(line))).join('\n')}\n`;
  });
}

/** SRT has no escapes, yet players obey <tags> and {\codes}. Look-alikes take the brackets' place. */
const SRT_LOOK_ALIKES: Record<string, string> = { '<': '‹', '>': '›', '{': '(', '}': ')' };
const VTT_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

export function formatSrt(transcript: Transcript): string {
  const cues = formatCues(transcript, ',', (line) => line.replace(/[<>{}]/g, (mark) => SRT_LOOK_ALIKES[mark]));
  return cues.map((cue, index) => `${index + 1}\n${cue}\n`).join('');
}

export function formatVtt(transcript: Transcript): string {
  const cues = formatCues(transcript, '.', (line) => line.replace(/[<>&]/g, (mark) => VTT_ENTITIES[mark]));
  return ['WEBVTT\n', ...cues].map((block) => `${block}\n`).join('');
}

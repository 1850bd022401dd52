import { parse } from 'node:path';
import { formatSrt, formatVtt } from '../../output/subtitles.js';
import type { Transcript } from '../../output/transcript.js';
import { printable, UNPRINTABLE } from '../terminal.js';

export interface Format {
  /** Whether two files' outputs, one after the other, would not be valid. */
  readonly takesOneFile?: boolean;
  render(transcript: Transcript, file: string, isOneOfSeveral: boolean): string;
}

function formatText({ utterances }: Transcript, file: string, isOneOfSeveral: boolean): string {
  const lines = utterances.map(({ text }) => text);
  return (isOneOfSeveral ? [`==> ${file} <==`, ...lines] : lines).map((line) => `${printable(line)}\n`).join('');
}

/** A spreadsheet takes a cell that starts with one of these signs for a formula, or for the start of a quotation. */
function toCell(text: string): string {
  return printable(text).replace(/^(?=\s*[=+\-@"])/, "'");
}

function formatTsv({ words }: Transcript, file: string): string {
  return `${toCell(parse(file).name)}\t${toCell(words.map(({ word }) => word).join(' '))}\n`;
}

function formatJson(transcript: Transcript, file: string): string {
  // JSON.stringify leaves some of the characters that a terminal obeys.
  const toEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify({ file, ...transcript }).replace(UNPRINTABLE, toEscape)}\n`;
}

export const FORMATS: Record<string, Format> = {
  text: { render: formatText },
  tsv: { render: formatTsv },
  json: { render: formatJson },
  srt: { render: formatSrt, takesOneFile: true },
  vtt: { render: formatVtt, takesOneFile: true },
};

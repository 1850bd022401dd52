import { parse } from 'node:path';
import { paragraphWriter } from '../../../clients/output/paragraphs.js';
import { srtWriter, vttWriter } from '../../../clients/output/subtitles.js';
import type { Layout, TextWriter } from '../../../clients/output/text.js';
import type { Transcript } from '../../../clients/output/transcript.js';
import { printable, UNPRINTABLE } from '../terminal.js';

export interface FormatWriter extends Pick<TextWriter, 'add'> {
  /** `transcript` has all that was added. */
  end(transcript: Transcript & { interrupted?: true }): string;
}

export interface Format {
  readonly extension: string;
  /** Whether two recordings' outputs, one after the other, would not be valid. */
  readonly isSubtitles?: boolean;
  /** Whether it writes nothing before the end. A line that stopped half-way would pass for a whole one, or be invalid. */
  readonly isOneLine?: boolean;
  open(file: string, isOneOfSeveral: boolean, layout: Layout): FormatWriter;
}

function textWriter(file: string, isOneOfSeveral: boolean, layout: Layout): FormatWriter {
  const header = isOneOfSeveral ? [`${printable(`==> ${file} <==`)}\n`] : [];
  const writer = paragraphWriter(layout);
  return {
    add: (utterance) => header.splice(0).join('') + writer.add(utterance),
    end: () => header.join('') + writer.end(),
  };
}

/** A spreadsheet takes a cell that starts with one of these signs for a formula, or for the start of a quotation. */
function toCell(text: string): string {
  return printable(text).replace(/^(?=\s*[=+\-@"])/, "'");
}

function formatTsv({ words }: Transcript, file: string): string {
  return `${toCell(parse(file).name)}\t${toCell(words.map(({ word }) => word).join(' '))}\n`;
}

function formatJson(transcript: Transcript, file: string, { speakerNames = transcript.speakerNames }: Layout): string {
  // JSON.stringify leaves some of the characters that a terminal obeys.
  const toEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify({ file, ...transcript, speakerNames }).replace(UNPRINTABLE, toEscape)}\n`;
}

function oneLine(
  extension: string,
  formatLine: (transcript: Transcript, file: string, layout: Layout) => string,
): Format {
  return {
    extension,
    isOneLine: true,
    open: (file, _, layout) => ({ add: () => '', end: (transcript) => formatLine(transcript, file, layout) }),
  };
}

export const FORMATS: Record<string, Format> = {
  text: { extension: '.txt', open: textWriter },
  tsv: oneLine('.tsv', formatTsv),
  json: oneLine('.json', formatJson),
  srt: { extension: '.srt', isSubtitles: true, open: (_, __, layout) => srtWriter(layout) },
  vtt: { extension: '.vtt', isSubtitles: true, open: (_, __, layout) => vttWriter(layout) },
};

export function render(writer: FormatWriter, transcript: Transcript): string {
  return transcript.utterances.map((utterance) => writer.add(utterance)).join('') + writer.end(transcript);
}

import { ModelError } from '../model/errors.js';

/** A line that is not blank. */
export interface TextLine {
  readonly text: string;
  /** Counted from 1, blank lines included. */
  readonly number: number;
}

/** The lines as one text, with the blank ones put back so that an error can name the right line. */
export function rejoin(lines: readonly TextLine[]): string {
  const texts: string[] = [];
  for (const { text, number } of lines) texts[number - 1] = text;
  return texts.join('\n');
}

export function lineError(fileName: string, lineNumber: number, fault: string): ModelError {
  return new ModelError(fileName, `line ${lineNumber} ${fault}`);
}

/** A piece of a file, made fit for a message. */
export function quote(text: string): string {
  const maxLength = 60;
  const shown = text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ')}"`;
}

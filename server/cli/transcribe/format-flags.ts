/** The flags of every command that writes a transcript. */
import { extname } from 'node:path';
import { type Command, InvalidArgumentError, type Option } from 'commander';
import type { Layout } from '../../../clients/output/text.js';
import { flag, switchFlag } from '../flags.js';
import { FORMATS, type Format } from './formats.js';

/** A subtitle's line must have room for words after it. */
export const MAX_NAME_LENGTH = 30;

export interface FormatFlags extends Layout {
  format: string;
  output?: string;
}

export function checkName(name: string): string {
  if ([...name].length <= MAX_NAME_LENGTH) return name;
  throw new InvalidArgumentError(`A name may have ${MAX_NAME_LENGTH} characters.`);
}

function parseNames(text: string): string[] {
  const names = text.split(/[,;]/).map((name) => name.trim());
  if (names.every((name) => name === '')) throw new InvalidArgumentError('It must be like Doctor,Patient.');
  return names.map(checkName);
}

export function formatFlags(): Option[] {
  return [
    flag('--format <format>', "what to write; --output's extension can say it too")
      .choices(Object.keys(FORMATS))
      .default('text'),
    switchFlag('--verbatim', 'keep "uh" and "um" in text and subtitles'),
    switchFlag('--timestamps', 'start each paragraph of text with its time'),
    flag(
      '--speaker-names <names>',
      'such as Doctor,Patient: the speakers in the order in which they first speak, or the channels',
    ).argParser(parseNames),
  ];
}

export function chooseFormat({ format, output = '' }: FormatFlags, command: Command): Format {
  const named = Object.values(FORMATS).find(({ extension }) => extension === extname(output).toLowerCase());
  return named && command.getOptionValueSource('format') === 'default' ? named : FORMATS[format];
}

/** The speakers of the `knownNames` come first. */
export function layoutOf({ verbatim, timestamps, speakerNames }: FormatFlags, knownNames?: readonly string[]): Layout {
  return { verbatim, timestamps, speakerNames: knownNames?.concat(speakerNames ?? []) ?? speakerNames };
}

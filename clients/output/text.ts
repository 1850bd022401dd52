import type { Utterance, Voice } from '../messages.js';
import { printable } from './printable.js';

/** Writes a transcript as its utterances come. Each call gives what follows the text so far. */
export interface TextWriter {
  add(utterance: Utterance): string;
  end(): string;
}

export function writeAll(writer: TextWriter, utterances: readonly Utterance[]): string {
  return utterances.map((utterance) => writer.add(utterance)).join('') + writer.end();
}

/** For readers, who count from 1. Empty where neither speakers nor channels are told apart. */
export function nameOf({ speaker, channel }: Voice): string {
  if (speaker === undefined) return channel === undefined ? '' : `Channel ${channel + 1}`;
  return channel === undefined ? `Speaker ${speaker + 1}` : `Channel ${channel + 1}, speaker ${speaker + 1}`;
}

export function headingOf(voice: Voice): string {
  const name = nameOf(voice);
  return name && `${name}: `;
}

/** A line for each utterance. */
export const LINE_WRITER: TextWriter = {
  add: (utterance) => `${printable(headingOf(utterance) + utterance.text)}\n`,
  end: () => '',
};

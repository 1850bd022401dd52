import type { StreamOptions, Transcriber } from '../../server/index.js';
import type { Recording } from '../speech-sets.js';
import { backpass } from '../systems/backpass.js';

export interface Setting {
  readonly transcriber: Transcriber;
  readonly model: string;
  /** The one that is spoken. */
  readonly language: string;
  readonly options: StreamOptions;
  readonly recordings: readonly Recording[];
}

/** Gives labelled figures. */
export type Trial = (setting: Setting) => Promise<Record<string, number>>;

/** The spoken words of each recording, each in a session with a vocabulary of its own. */
export async function recognise(
  { transcriber, options, recordings }: Setting,
  vocabularyOf: (recording: Recording) => StreamOptions,
): Promise<string[]> {
  const system = backpass('', transcriber, (recording) => ({ ...options, ...vocabularyOf(recording) }));
  return (await system.run(recordings)).hypotheses.map(({ text }) => text);
}

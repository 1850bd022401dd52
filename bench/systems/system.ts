import type { Word } from '../../clients/index.js';
import type { Recording } from '../speech-sets.js';

export interface Hypothesis {
  readonly text: string;
  /** With times and confidences, from a system that gives them. */
  readonly words?: readonly Word[];
  /** From a system that tells each one's language. */
  readonly utterances?: readonly { readonly language?: string; readonly words: readonly Word[] }[];
  /** Their codes. */
  readonly warnings?: readonly string[];
}

export interface Run {
  /** One for each recording, in order. */
  readonly hypotheses: readonly Hypothesis[];
  /** User and system time of all threads, without the loading of the model. */
  readonly cpuSeconds: number;
}

/** A recogniser under test. */
export interface System {
  readonly name: string;
  run(recordings: readonly Recording[]): Promise<Run>;
}

/** Someone else's recogniser, which may not be on this machine. */
export interface Peer extends System {
  /** What it lacks to run here, if anything. */
  missing(): string | undefined;
}

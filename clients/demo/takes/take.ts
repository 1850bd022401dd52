import type { Word } from '../../index.js';
import type { Transcript } from '../../output/transcript.js';
import { textOf } from '../../output/written-words.js';
import type { Sketch } from './sketches.js';

export type Utterance = Transcript['utterances'][number];

/** All of a take that is small, and is written again with every change. */
export interface Head extends Pick<Transcript, 'warnings' | 'vocabulary'> {
  readonly name: string;
  readonly createdAt: number;
  /** The size of its recording. The microphone leaves none. */
  readonly bytes?: number;
  /** The browser tab that transcribes it, or last did. */
  readonly tab: string;
  readonly state: 'waiting' | 'running' | 'done' | 'stopped' | 'interrupted' | 'failed';
  /** Why it was interrupted, or failed. */
  readonly fault?: string;
  readonly heardSeconds?: number;
  readonly totalSeconds?: number;
  /** The last words, which are in no utterance yet. */
  readonly tail: readonly Word[];
  /** Of all its words. */
  readonly stableCount: number;
}

interface Values {
  head: Head;
  /** By its place. */
  utterance: Utterance;
  /** By the word's index in the take. An empty one deletes the word. */
  correction: string;
  /** By speaker. */
  name: string;
  /** By the index that the server gave its utterance. */
  sketch: Sketch;
}

/** What is stored and sent to other tabs as one, so that two tabs' edits do not undo each other. No value deletes it. */
export type Part = { [Kind in keyof Values]: { kind: Kind; key: number; value?: Values[Kind] } }[keyof Values];

/** The transcript of one recording, and what the user has made of it. */
export class Take {
  readonly utterances: Utterance[] = [];
  readonly corrections = new Map<number, string>();
  readonly names = new Map<number, string>();
  readonly sketches = new Map<number, Sketch>();
  /** Unless it has to be fetched from the store. */
  recording?: Blob;
  /** The tab that was closed or reloaded while it had this take. */
  closedTab?: string;

  constructor(
    readonly id: string,
    public head: Head,
  ) {}

  get state(): Head['state'] {
    const { state, tab } = this.head;
    return tab === this.closedTab && (state === 'waiting' || state === 'running') ? 'interrupted' : state;
  }

  /** Whether more words may come. */
  get isOpen(): boolean {
    return this.state === 'waiting' || this.state === 'running';
  }

  get hasWords(): boolean {
    return this.utterances.length > 0 || this.head.tail.length > 0;
  }

  /** Every word as it was recognised: the utterances, and then the tail as one for each of its speakers. */
  get passages(): Utterance[] {
    const { utterances } = this;
    const turns: Word[][] = [];
    for (const word of this.head.tail) {
      const turn = turns.at(-1);
      if (turn && (turn[0].speaker === word.speaker || word.written === '')) turn.push(word);
      else turns.push([word]);
    }
    const { index = -1, language } = utterances.at(-1) ?? {};
    const unfinished = turns.map((words, place) => {
      return { index: index + 1 + place, speaker: words[0].speaker, language, text: textOf(words), words };
    });
    return [...utterances, ...unfinished.map((passage) => ({ ...passage, alternatives: [] }))];
  }

  get speakers(): number[] {
    return [...new Set(this.passages.flatMap(({ speaker }) => speaker ?? []))].sort((a, b) => a - b);
  }

  /** By speaker, and empty for those who have none. */
  get speakerNames(): string[] {
    return Array.from({ length: Math.max(-1, ...this.names.keys()) + 1 }, (_, index) => this.names.get(index) ?? '');
  }

  /** Speakers who were given the same name are one person, who has the lowest of their numbers. */
  personOf(speaker: number): number {
    return this.names.has(speaker) ? this.speakerNames.indexOf(this.names.get(speaker) as string) : speaker;
  }

  apply({ kind, key, value }: Part): void {
    if (kind === 'head') this.head = value ?? this.head;
    else if (kind === 'correction') put(this.corrections, key, value);
    else if (kind === 'name') put(this.names, key, value);
    else if (kind === 'sketch') put(this.sketches, key, value);
    // A full store may have missed one, which must leave no hole.
    else if (value) this.utterances[Math.min(key, this.utterances.length)] = value;
    else this.utterances.splice(key);
  }
}

function put<Value>(map: Map<number, Value>, key: number, value?: Value): void {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
}

import { applyGraph, applyTranscript, type WordGraph } from './diffs.js';
import type { SpeechEvent, SpeechEvents } from './events.js';
import { diffBetween } from './graph-seam.js';
import type { Word } from './messages.js';

export function textOf(words: readonly Word[]): string {
  return words.flatMap(({ word, written = word }) => written || []).join(' ');
}

/** What a stream has reported, over all of its connections. */
export class Timeline {
  words: readonly Word[] = [];
  stableCount = 0;
  /** How many of the words are in `utterances`. */
  finishedCount = 0;
  utterances: readonly SpeechEvents['utterance'][] = [];
  graph?: WordGraph;
  lastBlock?: SpeechEvents['block'];
  private nextSeq = 0;

  /** In seconds. */
  get stableEnd(): number {
    return this.words[this.stableCount - 1]?.end ?? 0;
  }

  /** Takes an event in, and gives a diff its place in the sequence. */
  record(event: SpeechEvent): void {
    if ('seq' in event) event.seq = this.nextSeq++;
    if (event.type === 'transcript') {
      this.words = applyTranscript(this.words, event);
      this.stableCount = event.stable;
    } else if (event.type === 'graph') {
      this.graph = applyGraph(this.graph, event);
    } else if (event.type === 'block') {
      this.lastBlock = event;
    } else if (event.type === 'utterance') {
      this.utterances = [...this.utterances, event];
      this.finishedCount += event.words.length;
    }
  }

  /** The events that bring a latecomer up to date. */
  summary(): SpeechEvent[] {
    const { words, graph, stableCount } = this;
    const seq = this.nextSeq - 1;
    const events: SpeechEvent[] = graph
      ? [{ ...diffBetween(undefined, graph), seq, block: this.lastBlock?.index ?? 0 }]
      : [];
    if (words.length > 0) events.push({ type: 'transcript', seq, keep: 0, words: [...words], stable: stableCount });
    return [...events, ...this.utterances];
  }
}

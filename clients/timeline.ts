import { applyGraph, applyTranscript, type WordGraph } from './diffs.js';
import type { SpeechEvent, SpeechEvents } from './events.js';
import { diffBetween } from './graph-seam.js';
import { applyMended } from './mending.js';
import type { Word } from './messages.js';
import { commonestLanguage } from './output/languages.js';
import { textOf } from './output/written-words.js';
import { Rivals } from './rivals.js';

export const middleOf = ({ start, end }: Word): number => (start + end) / 2;

export function shiftSeconds(seconds: number, offsetSeconds: number): number {
  return Math.round((seconds + offsetSeconds) * 1000) / 1000;
}

export function shiftWords(words: readonly Word[], offsetSeconds: number): Word[] {
  return words.map((word) => ({
    ...word,
    start: shiftSeconds(word.start, offsetSeconds),
    end: shiftSeconds(word.end, offsetSeconds),
  }));
}

/** What a stream has reported, over all of its connections. */
export class Timeline {
  words: readonly Word[] = [];
  stableCount = 0;
  /** How many of the words are in `utterances`. */
  finishedCount = 0;
  utterances: readonly SpeechEvents['utterance'][] = [];
  graph?: WordGraph;
  readonly rivals = new Rivals();
  lastBlock?: SpeechEvents['block'];
  /** Of each channel's last block. */
  readonly audioEnds: number[] = [];
  /** Of each channel's last turn. */
  private readonly turnEnds: number[] = [];
  private readonly turns: SpeechEvents['turn'][] = [];
  private mended?: SpeechEvents['mended'];
  private nextSeq = 0;

  /** In seconds. No word that is not stable starts before it. */
  get stableEnd(): number {
    const { words, stableCount, finishedCount } = this;
    const last = words[stableCount - 1];
    if (last?.channel === undefined) return last?.end ?? 0;
    // Another channel may have spoken at any time during the last utterance.
    return (stableCount > finishedCount ? words[finishedCount] : this.utterances[this.utterances.length - 1].words[0])
      .start;
  }

  get nextBlock(): number {
    return (this.lastBlock?.index ?? -1) + 1;
  }

  /** The utterances, with the speakers that the whole recording gives them once those have come. */
  get finalUtterances(): readonly SpeechEvents['utterance'][] {
    const { utterances, mended } = this;
    return mended ? applyMended(utterances, mended).map((fields) => ({ type: 'utterance', ...fields })) : utterances;
  }

  /** A new session's block as the stream's next, unless it lies within the `audioEnds` at the time of the drop. */
  renumber(block: SpeechEvents['block'], offsetSeconds: number, oldEnds: readonly number[]): SpeechEvent[] {
    const audioEnd = shiftSeconds(block.audioEnd, offsetSeconds);
    return audioEnd > (oldEnds[block.channel ?? 0] ?? 0) ? [{ ...block, index: this.nextBlock, audioEnd }] : [];
  }

  /** A new session's turn as the stream's next. It may have begun before that session, or have ended before the drop. */
  continueTurn(turn: SpeechEvents['turn'], offsetSeconds: number): SpeechEvent[] {
    const heard = shiftWords(turn.words, offsetSeconds);
    const { end } = heard[heard.length - 1];
    const start = this.turnEnds[turn.channel ?? 0] ?? 0;
    const known = this.words
      .slice(0, this.stableCount)
      .filter((word) => word.channel === turn.channel && middleOf(word) > start && middleOf(word) < end);
    // With `multichannel`, a turn does not wait until its words are stable.
    const knownEnd = known[known.length - 1]?.end ?? start;
    const words = [...known, ...heard.filter((word) => word.channel !== undefined && middleOf(word) > knownEnd)];
    if (words.length === 0) return [];
    const voice = turn.speaker !== undefined && { speaker: words[0].speaker };
    const time = shiftSeconds(turn.time, offsetSeconds);
    return [{ ...turn, ...voice, index: this.turns.length, text: textOf(words), words, time }];
  }

  /** The stable words that are in no utterance yet, as one. */
  unfinished(index: number): SpeechEvents['utterance'][] {
    const words = this.words.slice(this.finishedCount, this.stableCount);
    if (words.length === 0) return [];
    const [{ speaker, channel }] = words;
    const voice = { ...(speaker !== undefined && { speaker }), ...(channel !== undefined && { channel }) };
    // The lost session never named their language, and a change is rarer than none.
    const language = commonestLanguage(this.utterances.filter((earlier) => earlier.channel === channel).slice(-1));
    return [{ type: 'utterance', index, ...voice, ...language, text: textOf(words), words, alternatives: [] }];
  }

  /** Takes an event in, and gives a diff its place in the sequence. */
  record(event: SpeechEvent): void {
    if ('seq' in event) event.seq = this.nextSeq++;
    if (event.type === 'transcript') {
      this.words = applyTranscript(this.words, event);
      this.stableCount = event.stable;
    } else if (event.type === 'graph') {
      this.graph = applyGraph(this.graph, event);
      this.rivals.follow(this.graph);
    } else if (event.type === 'block') {
      this.lastBlock = event;
      this.audioEnds[event.channel ?? 0] = event.audioEnd;
    } else if (event.type === 'utterance') {
      this.utterances = [...this.utterances, event];
      this.finishedCount += event.words.length;
      this.rivals.keep(this.words, this.finishedCount - event.words.length, this.finishedCount);
    } else if (event.type === 'turn') {
      this.turns.push(event);
      this.turnEnds[event.channel ?? 0] = event.words[event.words.length - 1].end;
    } else if (event.type === 'mended') {
      this.mended = event;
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
    return [...events, ...this.utterances, ...this.turns, ...(this.mended ? [this.mended] : [])];
  }
}

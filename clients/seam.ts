import { applyGraph, applyTranscript, type WordGraph } from './diffs.js';
import type { SpeechEvent } from './events.js';
import { type Cut, diffBetween, goesOnAfter, joinGraphs } from './graph-seam.js';
import type { GraphMessage, TranscriptMessage, UtteranceMessage, Word } from './messages.js';
import { textOf } from './output/written-words.js';
import { middleOf, shiftSeconds, shiftWords, type Timeline } from './timeline.js';

/** By how many seconds two sessions may differ on when a word was said. */
const TOLERANCE = 0.15;

const spoken = (words: readonly Word[]): string => words.map(({ word }) => word).join(' ');

/**
 * Makes a new session's messages continue a stream. The seam is the end of the last stable word. The session hears
 * some audio from before it again, for context, and what it makes of that is left out.
 */
export class Seam {
  /** The stream's stable words at the time of the drop. */
  private readonly oldCount: number;
  private readonly lastOld?: Word;
  private readonly time: number;
  private readonly oldAudioEnds: readonly number[];
  /** The utterance that the drop fell in or before, and its graph if it has stable words. */
  private readonly index: number;
  private readonly oldGraph?: WordGraph;
  /** The session's own words, how many of them are old, and how many are in its utterances. */
  private heard: Word[] = [];
  private repeatedCount = 0;
  private finishedCount = 0;
  private heardGraph?: WordGraph;
  /** From the session's utterance indices to the stream's. Known once the utterance at the seam is over. */
  private indexShift?: number;

  constructor(
    private readonly timeline: Timeline,
    private readonly offsetSeconds: number,
  ) {
    const { words, stableCount, finishedCount, utterances, graph } = timeline;
    this.oldCount = stableCount;
    this.lastOld = words[stableCount - 1];
    this.time = timeline.stableEnd;
    this.oldAudioEnds = [...timeline.audioEnds];
    this.index = Math.max((utterances[utterances.length - 1]?.index ?? -1) + 1, graph?.utterance ?? 0);
    if (stableCount > finishedCount && graph?.utterance === this.index) this.oldGraph = graph;
  }

  /** The timeline must have recorded each answer before the next call. */
  translate(message: SpeechEvent): SpeechEvent[] {
    const { timeline } = this;
    switch (message.type) {
      case 'ready':
        return [message, ...this.transcript({ type: 'transcript', seq: 0, keep: 0, words: [], stable: 0 })];
      case 'transcript': {
        const { graphCut } = this;
        const diffs = this.transcript(message);
        return this.graphCut === graphCut ? diffs : [...this.joinedGraph(), ...diffs];
      }
      case 'graph':
        return this.graph(message);
      case 'block':
        return timeline.renumber(message, this.offsetSeconds, this.oldAudioEnds);
      case 'utterance':
        return this.utterance(message);
      case 'turn':
        return timeline.continueTurn(message, this.offsetSeconds);
      case 'done':
        // The session may have heard nothing in the words that the drop left unfinished.
        return [...timeline.unfinished(this.index), message];
      default:
        return [message];
    }
  }

  /** The seam by the session's own idea of the times. */
  private get graphCut(): number {
    const { heard, repeatedCount, time } = this;
    return Math.max(heard[repeatedCount - 1]?.end ?? time, heard.length > repeatedCount ? time - TOLERANCE : time);
  }

  private transcript(diff: TranscriptMessage): TranscriptMessage[] {
    const { timeline, oldCount, repeatedCount: repeatedBefore } = this;
    this.heard = applyTranscript(this.heard, { ...diff, words: shiftWords(diff.words, this.offsetSeconds) });
    if (timeline.stableCount === oldCount) this.repeatedCount = this.countOld(this.heard);
    const { repeatedCount } = this;
    const keep = oldCount + (repeatedCount === repeatedBefore ? Math.max(0, diff.keep - repeatedCount) : 0);
    const words = this.fit(this.heard.slice(repeatedCount)).slice(keep - oldCount);
    const stable = oldCount + Math.max(0, diff.stable - repeatedCount);
    const isNews = keep < timeline.words.length || words.length > 0 || stable > timeline.stableCount;
    return isNews ? [{ ...diff, keep, words, stable }] : [];
  }

  private graph(message: GraphMessage): GraphMessage[] {
    const addedNodes = message.addedNodes.map((node) => ({
      ...node,
      time: shiftSeconds(node.time, this.offsetSeconds),
    }));
    const diff = { ...message, addedNodes, block: this.timeline.nextBlock };
    if (this.indexShift !== undefined) return [{ ...diff, utterance: diff.utterance + this.indexShift }];
    this.heardGraph = applyGraph(this.heardGraph, diff);
    return this.joinedGraph();
  }

  private joinedGraph(): GraphMessage[] {
    const { heardGraph, oldGraph } = this;
    if (!heardGraph || this.indexShift !== undefined) return [];
    const tail: Cut = [heardGraph, this.graphCut];
    if (!goesOnAfter(tail, { withWords: !oldGraph })) return [];
    const joined = { ...joinGraphs(oldGraph, this.time, tail), utterance: this.index };
    return [{ ...diffBetween(this.timeline.graph, joined), seq: 0, block: this.timeline.nextBlock }];
  }

  private utterance(message: UtteranceMessage): UtteranceMessage[] {
    const { timeline, oldCount, lastOld } = this;
    this.finishedCount += message.words.length;
    const newCount = this.finishedCount - this.repeatedCount;
    const { end } = this.heard[this.finishedCount - 1];
    const endsEarlier = newCount < 0 || (newCount === 0 && lastOld && end < middleOf(lastOld));
    const words = timeline.words.slice(timeline.finishedCount, oldCount + newCount);
    if (endsEarlier || words.length === 0) return [];

    const oldWords = timeline.words.slice(timeline.finishedCount, oldCount);
    const seen = new Set(['', spoken(words)]);
    const alternatives = message.alternatives.flatMap((alternative) => {
      const heard = shiftWords(alternative.words, this.offsetSeconds);
      const joined = [...oldWords, ...this.fit(heard.slice(this.countOld(heard)))];
      if (seen.has(spoken(joined))) return [];
      seen.add(spoken(joined));
      return { ...alternative, text: textOf(joined), words: joined };
    });
    this.indexShift ??= this.index - message.index;
    const voice = message.speaker !== undefined && { speaker: words[0].speaker };
    return [{ ...message, ...voice, index: message.index + this.indexShift, text: textOf(words), words, alternatives }];
  }

  /** Times are approximate, so they decide only where the last old word itself is not found again. */
  private countOld(words: readonly Word[]): number {
    const { lastOld } = this;
    if (!lastOld) return 0;
    let count = words.filter((word) => middleOf(word) < lastOld.end).length;
    let nearest = Math.max(TOLERANCE, (lastOld.end - lastOld.start) / 2);
    for (const [index, word] of words.entries()) {
      const distance = Math.abs(middleOf(word) - middleOf(lastOld));
      if (word.word === lastOld.word && distance < nearest) [count, nearest] = [index + 1, distance];
    }
    return count;
  }

  /** The first new words must not start before the seam, or leave their written form to a word that was left out. */
  private fit(words: readonly Word[]): Word[] {
    let isOrphan = true;
    return words.map((word) => {
      isOrphan &&= word.written === '';
      if (!isOrphan && word.start >= this.time) return word;
      const fitted = { ...word, start: Math.max(word.start, this.time), end: Math.max(word.end, this.time) };
      if (isOrphan) delete fitted.written;
      return fitted;
    });
  }
}

import type { GraphEvent } from '../../../engine/controller/events.js';
import { UNSURE_TAG } from './masks.js';
import { saysNumber } from './tokens.js';

/** Rivals share their word's time only roughly. */
const LEAST_OVERLAP_SECONDS = 0.05;

/** A number that has been judged. One that shows has no tag. */
export interface Judged {
  readonly start: number;
  readonly end: number;
  readonly tag?: string;
}

/** Tags the arcs of one utterance after another. A hidden word's rivals would give it away as well as its own arc. */
export class GraphMask {
  private readonly times = new Map<number, Map<number, number>>();
  private judged: Judged[] = [];

  note(number: Judged): void {
    this.judged.push(number);
  }

  /** Takes each diff as it comes, and gives the time up to which words must be judged before it can be masked. */
  learn({ utterance, addedNodes, addedArcs }: GraphEvent): number {
    const times = this.times.get(utterance) ?? new Map<number, number>();
    this.times.set(utterance, times);
    for (const { id, time } of addedNodes) times.set(id, time);
    return addedArcs.reduce((end, { word, to }) => Math.max(end, word === null ? 0 : (times.get(to) ?? Infinity)), 0);
  }

  /** An utterance that is cut may have had arcs beyond `judgedSeconds`. */
  mask(diff: GraphEvent, judgedSeconds: number): GraphEvent {
    const times = this.times.get(diff.utterance);
    for (const utterance of this.times.keys()) if (utterance < diff.utterance - 1) this.times.delete(utterance);
    const addedArcs = diff.addedArcs.map((arc) => {
      const [start = 0, end = Infinity] = [times?.get(arc.from), times?.get(arc.to)];
      const near = this.judged.filter(
        (number) =>
          Math.min(end, number.end) - Math.max(start, number.start) >=
          Math.min(LEAST_OVERLAP_SECONDS, (end - start) / 2),
      );
      const isUnjudged = (start + end) / 2 > judgedSeconds || (near.length === 0 && saysNumber(arc.word ?? ''));
      const tag = near.find((number) => number.tag)?.tag ?? (isUnjudged ? UNSURE_TAG.text : undefined);
      return tag && arc.word !== null ? { ...arc, word: tag } : arc;
    });
    return { ...diff, addedArcs };
  }

  /** No diff that is still to come has a word before this time. */
  forgetUpTo(seconds: number): void {
    this.judged = this.judged.filter(({ end }) => end >= seconds);
  }
}

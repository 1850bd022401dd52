import type { Word } from '../../../clients/messages.js';
import { CUE_WORDS, type Cue, contextAt, currentCues, labelOf } from './cues.js';
import type { Entity, Past } from './entities.js';
import type { Judge, Verdict } from './judge.js';
import { type Tag, UNSURE_TAG } from './masks.js';
import { LONG_WAIT_SECONDS, Reader } from './reader.js';
import { formsOf, isLinking, type Token, tokenOf } from './tokens.js';

/** What the other channels have said. */
export interface Others {
  readonly cues: readonly Cue[];
  /** They will have no other cue before this time. */
  readonly heardSeconds: number;
}

/** Words of one utterance that have been judged. */
export interface Piece {
  /** The place of the first in the session's transcript. */
  readonly first: number;
  readonly words: Word[];
  readonly tags: (Tag | undefined)[];
}

/** Judges a channel's stable words in order. A verdict waits for all that it depends on, and so never depends on the load. */
export class Judging {
  /** Those of its words, which count for every channel. */
  cues: Cue[] = [];
  judgedCount = 0;
  /** Every utterance that starts before this time has ended. */
  settledSeconds = 0;
  /** The stable words that have not been judged. */
  private readonly tokens: Token[] = [];
  private lastSpoken: string[] = [];
  private lastEnd = 0;
  private lastHidden?: Cue;
  private isAtStart = true;
  private earlier = { count: 0, end: 0 };
  private readonly entityCounts = new Map<Entity, number>();

  /** A stream that `resumes` may start in the middle of a card's number. */
  constructor(
    private readonly judge: Judge,
    resumes: boolean,
  ) {
    if (resumes) this.lastHidden = { label: 'hidden', time: 0 };
  }

  /** No other stable word will start before this. */
  get heardSeconds(): number {
    return Math.max(this.settledSeconds, this.lastEnd);
  }

  get judgedSeconds(): number {
    return this.tokens[0]?.start ?? this.heardSeconds;
  }

  get waitingWords(): Word[] {
    return this.tokens.flatMap(({ words }) => words);
  }

  add(stable: readonly Word[]): void {
    for (const form of formsOf(stable)) {
      const head = form[0].written === '' ? (this.tokens.pop()?.words ?? []) : [];
      const token = tokenOf([...head, ...form]);
      this.lastSpoken = [...this.lastSpoken, ...form.map(({ word }) => word)].slice(-CUE_WORDS);
      token.label = labelOf(this.lastSpoken);
      if (token.label) this.cues.push({ label: token.label, time: token.end });
      this.tokens.push(token);
      this.lastEnd = token.end;
    }
  }

  /** It ends after so many of the session's words. */
  endUtterance(wordCount: number): void {
    let count = this.judgedCount;
    if (wordCount === count) this.isAtStart = true;
    for (const token of this.tokens) {
      count += token.words.length;
      if (count === wordCount) token.endsUtterance = true;
    }
  }

  settle(seconds: number): void {
    this.settledSeconds = Math.max(this.settledSeconds, seconds);
  }

  /** Forgets the cues that no number from this time on needs. */
  forgetUpTo(seconds: number): void {
    this.cues = currentCues(this.cues, seconds);
  }

  advance(others: Others, isCutOff: boolean): Piece[] {
    const pieces: Piece[] = [];
    while (this.tokens.length > 0) {
      const reader = new Reader(this.tokens, this.heardSeconds);
      const verdict = this.judge.judge(reader, () => this.recall(reader, others));
      if (reader.isOpen && !isCutOff) break;
      const isDoubted = reader.isOpen && !verdict.entity && (verdict.shownCount ?? 0) > 2;
      const hidden: Verdict = { isHidden: verdict.isHidden.map(() => true), entity: 'REDACTED' };
      pieces.push(...this.apply(isDoubted ? hidden : verdict));
    }
    return pieces;
  }

  private recall(reader: Reader, others: Others): Past {
    const [{ start }] = this.tokens;
    const { isAtStart, earlier, lastHidden } = this;
    reader.isOpen ||= others.heardSeconds < start;
    return {
      ...contextAt(start, [...others.cues, ...this.cues, ...(lastHidden ? [lastHidden] : [])]),
      isAtStart,
      earlierCount: isAtStart && start - earlier.end <= LONG_WAIT_SECONDS ? earlier.count : 0,
    };
  }

  private apply({ isHidden, entity, isOfCard, shownCount }: Verdict): Piece[] {
    const tokens = this.tokens.splice(0, isHidden.length);
    const { end } = tokens[tokens.length - 1];
    const tag = entity && this.tagFor(entity);
    if (isOfCard) this.lastHidden = { label: 'hidden', time: end };
    if (entity || shownCount !== undefined) this.earlier = { count: shownCount ?? 0, end };
    const pieces: Piece[] = [];
    for (const [index, token] of tokens.entries()) {
      if (index === 0 || tokens[index - 1].endsUtterance) pieces.push({ first: this.judgedCount, words: [], tags: [] });
      const { words, tags } = pieces[pieces.length - 1];
      words.push(...token.words);
      tags.push(...token.words.map(() => (isHidden[index] ? tag : undefined)));
      this.judgedCount += token.words.length;
      this.isAtStart = token.endsUtterance === true || (this.isAtStart && isLinking(token));
    }
    return pieces;
  }

  private tagFor(entity: Entity): Tag {
    if (entity === 'REDACTED') return { ...UNSURE_TAG };
    const count = (this.entityCounts.get(entity) ?? 0) + 1;
    this.entityCounts.set(entity, count);
    return { text: `[${entity}_${count}]` };
  }
}

import type { Word } from '../../../clients/messages.js';
import type { SessionEvent } from '../../../cluster-runtime/session/events.js';
import type { MendedEvent, TranscriptEvent } from '../../../engine/controller/events.js';
import { textOf } from '../../../engine/text/itn/forms.js';
import { GraphMask } from './graph-mask.js';
import type { Judge } from './judge.js';
import { Judging, type Others, type Piece } from './judging.js';
import { redactUtterance, type Tag, withoutAnyNumber, withTags } from './masks.js';
import { saysNumber } from './tokens.js';

/** An event that waits until the words up to this count, or up to this time, have been judged. */
interface Held {
  readonly event: SessionEvent;
  readonly wordCount?: number;
  readonly seconds?: number;
}

export interface LaneOptions {
  readonly graph?: boolean;
  readonly mend?: boolean;
  readonly resumes?: boolean;
}

/** One channel's events on their way through redaction. A stable word goes on once it has been judged, and never before. */
export class Lane {
  readonly judging: Judging;
  private unstable: Word[] = [];
  private stableCount = 0;
  private finishedCount = 0;
  private releasedCount = 0;
  /** By the word's place in the session's transcript. */
  private readonly tags = new Map<number, Tag>();
  private readonly held: Held[] = [];
  private readonly blocks: SessionEvent[] = [];
  private readonly graph = new GraphMask();
  /** The client's transcript: how many stable words it has, and what follows them. */
  private shown: { stable: number; open: readonly Word[] } = { stable: 0, open: [] };
  private language?: string;

  constructor(
    judge: Judge,
    private readonly options: LaneOptions,
    private readonly emit: (event: SessionEvent) => void,
  ) {
    this.judging = new Judging(judge, options.resumes === true);
  }

  take(event: SessionEvent): void {
    if (event.type === 'transcript') this.hear(event);
    else if (event.type === 'progress') this.judging.settle(event.settledSeconds);
    else if (event.type === 'graph') this.held.push({ event, seconds: this.graph.learn(event) });
    else if (event.type === 'block') this.blocks.push(event);
    else if (event.type === 'utterance') {
      this.finishedCount += event.words.length;
      this.judging.endUtterance(this.finishedCount);
      this.held.push({ event, wordCount: this.finishedCount });
    } else if (event.type === 'mended' || event.type === 'done') {
      this.judging.settle(Infinity);
      this.held.push({ event, wordCount: this.stableCount });
    } else this.emit(event);
  }

  /** Passes on all that can be judged by now. In a stream that `isCutOff`, a number that cannot is hidden. */
  advance(others: Others, isCutOff: boolean): void {
    const { held, judging } = this;
    this.show(judging.advance(others, isCutOff).flatMap((piece) => this.note(piece)));
    let dueCount = held.findLastIndex(({ wordCount = Infinity }) => wordCount <= judging.judgedCount) + 1;
    while ((held[dueCount]?.seconds ?? Infinity) < judging.judgedSeconds) dueCount++;
    for (const event of [...held.splice(0, dueCount).map(({ event }) => this.mask(event)), ...this.blocks.splice(0)]) {
      this.emit(event);
    }
    const waiting = held.flatMap(({ event }) => (event.type === 'utterance' ? event.words[0].start : []));
    this.emit({ type: 'progress', settledSeconds: Math.min(judging.settledSeconds, ...waiting) });
  }

  private hear({ keep, words, stable, language }: TranscriptEvent): void {
    this.unstable = [...this.unstable.slice(0, keep - this.stableCount), ...words];
    this.judging.add(this.unstable.splice(0, stable - this.stableCount));
    this.stableCount = stable;
    this.language = language;
  }

  /** Gives its words as the client gets them. */
  private note({ first, words, tags }: Piece): Word[] {
    for (const [index, word] of words.entries()) {
      const tag = tags[index];
      if (tag) this.tags.set(first + index, tag);
      if (this.options.graph && (tag || saysNumber(word.word))) this.graph.note({ ...word, tag: tag?.text });
    }
    return withTags(words, (index) => tags[index]);
  }

  private show(newlyStable: readonly Word[]): void {
    const before = this.shown;
    const open = withoutAnyNumber([...this.judging.waitingWords, ...this.unstable]);
    this.shown = { stable: before.stable + newlyStable.length, open };
    const words = [...newlyStable, ...open];
    let same = 0;
    while (same < words.length && JSON.stringify(words[same]) === JSON.stringify(before.open[same])) same++;
    if (same === words.length && same === before.open.length && newlyStable.length === 0) return;
    const diff = { keep: before.stable + same, words: words.slice(same), stable: this.shown.stable };
    this.emit({ type: 'transcript', ...diff, language: this.language });
  }

  private mask(event: SessionEvent): SessionEvent {
    if (event.type === 'graph') return this.graph.mask(event, this.judging.judgedSeconds);
    if (event.type === 'mended') return this.maskMended(event);
    if (event.type !== 'utterance') return event;
    const first = this.releasedCount;
    const words = withTags(event.words, (index) => this.tags.get(first + index));
    this.releasedCount += event.words.length;
    this.graph.forgetUpTo(event.words[0].start);
    if (!this.options.mend) for (let index = first; index < this.releasedCount; index++) this.tags.delete(index);
    return redactUtterance(event, words);
  }

  /** Mending keeps the words and their order. */
  private maskMended(event: MendedEvent): MendedEvent {
    let count = 0;
    const utterances = event.utterances.map((utterance) => {
      const words = withTags(utterance.words, (index) => this.tags.get(count + index));
      count += utterance.words.length;
      return { ...utterance, words, text: textOf(words) };
    });
    return { ...event, utterances };
  }
}

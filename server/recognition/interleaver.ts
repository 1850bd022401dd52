import { applyTranscript } from '../../clients/diffs.js';
import type { Utterance, UtteranceMessage, Word } from '../../clients/messages.js';
import type { SessionEvent } from '../../cluster-runtime/session/events.js';

/** What one channel has heard, beyond the utterances that have been passed on. */
class Lane {
  words: Word[] = [];
  stableCount = 0;
  readonly finished: UtteranceMessage[] = [];
  /** No word that is not stable starts before this. */
  settledSeconds = 0;
  mended?: Utterance[];
  private passedCount = 0;

  constructor(private readonly channel: number) {}

  /** The earliest that its next utterance can start. */
  get nextStart(): number {
    return this.stableCount > 0 ? this.words[0].start : this.settledSeconds;
  }

  /** Its words: those of each finished utterance, and then the rest. */
  get pieces(): Word[][] {
    const finished = this.finished.map(({ words }) => words);
    return [...finished, this.words.slice(finished.flat().length)].filter((words) => words.length > 0);
  }

  take(event: SessionEvent): void {
    if (event.type === 'transcript') {
      const { words } = this.label(event);
      this.words = applyTranscript(this.words, { ...event, seq: 0, words, keep: event.keep - this.passedCount });
      this.stableCount = event.stable - this.passedCount;
      this.settleUpTo(this.words[this.stableCount - 1]?.end ?? 0);
    } else if (event.type === 'utterance') {
      const alternatives = event.alternatives.map((other) => ({ ...other, words: this.label(other).words }));
      // They are the transcript's own words, so that a diff can tell at a glance what is the same.
      const first = this.finished.reduce((count, { words }) => count + words.length, 0);
      const words = this.words.slice(first, first + event.words.length);
      this.finished.push({ ...event, channel: this.channel, words, alternatives });
    } else if (event.type === 'mended') this.mended = event.utterances.map((utterance) => this.label(utterance));
    else if (event.type === 'progress') this.settleUpTo(event.settledSeconds);
    if (event.type === 'mended' || event.type === 'done') this.settleUpTo(Infinity);
  }

  /** Removes and gives its first finished utterance. */
  pass(): UtteranceMessage {
    const [utterance] = this.finished.splice(0, 1);
    const { length } = this.words.splice(0, utterance.words.length);
    this.stableCount -= length;
    this.passedCount += length;
    return utterance;
  }

  private settleUpTo(seconds: number): void {
    this.settledSeconds = Math.max(this.settledSeconds, seconds);
  }

  private label<Part extends { words: Word[] }>(part: Part): Part & { channel: number } {
    const { channel } = this;
    return { ...part, channel, words: part.words.map((word) => ({ ...word, channel })) };
  }
}

/**
 * Makes one transcript of several channels' events. It holds whole utterances, in the order of their starts, whichever
 * session is quicker. So a word is stable only once every utterance that starts before its own has ended.
 */
export class Interleaver {
  private readonly lanes: Lane[] = [];
  /** The lane of the utterance that has begun to be stable. */
  private current?: Lane;
  /** The words after the utterances that have been passed on, as the client has them. */
  private shown: Word[] = [];
  private passedCount = 0;
  private stableCount = 0;
  private utteranceCount = 0;
  private blockCount = 0;

  constructor(private readonly emit: (event: SessionEvent & { channel?: number }) => void) {}

  addChannel(): void {
    this.lanes.push(new Lane(this.lanes.length));
  }

  /** The sessions must report their `progress`. `done` is passed on for each. */
  take(event: SessionEvent, channel: number): void {
    this.lanes[channel].take(event);
    // The stable words of one step may be of several utterances, whose ends follow.
    if (event.type === 'transcript' || event.type === 'utterance') return;
    this.update();
    if (event.type === 'block') this.emit({ ...event, channel, index: this.blockCount++ });
    else if (event.type === 'mended') this.mend();
    else this.emit(event);
  }

  private update(): void {
    const passed: UtteranceMessage[] = [];
    for (this.current ??= this.nextLane(); this.current?.finished.length; this.current = this.nextLane()) {
      passed.push({ ...this.current.pass(), index: this.utteranceCount++ });
    }
    const passedWords = passed.flatMap(({ words }) => words);
    const waiting = this.lanes.flatMap((lane) => (lane === this.current ? [] : lane.pieces));
    const rest = [...(this.current?.words ?? []), ...waiting.sort((a, b) => a[0].start - b[0].start).flat()];
    this.show([...passedWords, ...rest], passedWords.length + (this.current?.stableCount ?? 0));
    this.shown = rest;
    this.passedCount += passedWords.length;
    for (const utterance of passed) this.emit(utterance);
  }

  /** Undefined until it is certain whose utterance comes next. */
  private nextLane(): Lane | undefined {
    const first = this.lanes.reduce((least, lane) => (lane.nextStart < least.nextStart ? lane : least));
    return first.stableCount > 0 ? first : undefined;
  }

  private show(words: readonly Word[], stableCount: number): void {
    const { shown, passedCount } = this;
    const stable = passedCount + stableCount;
    let same = 0;
    while (same < words.length && words[same] === shown[same]) same++;
    if (same === words.length && same === shown.length && stable === this.stableCount) return;
    this.stableCount = stable;
    this.emit({ type: 'transcript', keep: passedCount + same, words: words.slice(same), stable });
  }

  private mend(): void {
    if (!this.lanes.every(({ mended }) => mended)) return;
    const all = this.lanes.flatMap(({ mended = [] }) => mended).sort((a, b) => a.words[0].start - b.words[0].start);
    this.emit({ type: 'mended', utterances: all.map((utterance, index) => ({ ...utterance, index })) });
  }
}

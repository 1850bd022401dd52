import type { Style } from '../text/itn/write-words.js';
import { Writer } from '../text/itn/writer.js';
import { languageFor } from '../text/language.js';
import type { UtteranceEvent, Word } from '../text/utterance.js';

/** Words that the search has fixed, in its utterance `index`. See `Writer.fix` for the rest. */
export interface FixedWords {
  readonly index: number;
  readonly words: readonly Word[];
  readonly finishedCount: number;
  readonly isEnded: boolean;
  readonly isMidSentence: boolean;
  /** Its code, if it is known. */
  readonly language?: string;
}

/** A `Writer` that also ends the utterance and its sentence wherever the speaker changes. */
export class TurnWriter {
  /** How many utterances the changes of speaker have added before the search's present one. */
  indexShift = 0;
  private readonly writer: Writer;
  private speaker?: number;
  private language?: string;
  /** The turns that have ended in the search's present utterance, and their words. */
  private turnCount = 0;
  private finishedInTurns = 0;
  /** The words of the turn in progress. */
  private turnLength = 0;
  /** Fixed words beyond a cut. A turn among them must not end before the utterance that was cut. */
  private deferred: readonly Word[] = [];

  constructor(style: Style) {
    this.writer = new Writer(style);
  }

  useLanguage(code: string | undefined): void {
    this.language = code;
    if (code) this.writer.useLanguage(languageFor(code));
  }

  /** The words that are now stable, and the utterances that a change of speaker has ended. */
  fix({ index, words, finishedCount, isEnded, isMidSentence, language }: FixedWords): {
    stable: Word[];
    turns: UtteranceEvent[];
  } {
    const { writer } = this;
    this.useLanguage(language);
    const all = [...this.deferred, ...words];
    const dueCount = finishedCount - this.finishedInTurns - this.turnLength;
    const isCut = finishedCount > 0 && all.some(({ speaker }) => speaker !== this.speaker);
    this.deferred = isCut ? all.splice(Math.max(0, dueCount)) : [];
    const stable: Word[] = [];
    const turns: UtteranceEvent[] = [];
    let run: Word[] = [];
    for (const word of all) {
      if (word.speaker !== this.speaker && this.turnLength > 0) {
        stable.push(...writer.fix(run, this.turnLength, true));
        turns.push(
          this.finishTurn({ type: 'utterance', index, text: '', words: [], alternatives: [] }, this.turnLength),
        );
        this.turnCount++;
        this.finishedInTurns += this.turnLength;
        this.turnLength = 0;
        run = [];
      } else if (word.speaker !== this.speaker) writer.breakOff();
      this.speaker = word.speaker;
      this.turnLength++;
      run.push(word);
    }
    stable.push(...writer.fix(run, Math.max(0, finishedCount - this.finishedInTurns), isEnded, isMidSentence));
    return { stable, turns };
  }

  /** All that follows the stable words, if `open` follows the fixed ones. */
  unstable(open: readonly Word[]): Word[] {
    return this.writer.unstable([...this.deferred, ...open]);
  }

  /**
   * What is left of the utterance that `fix` has just finished: nothing, if it was cut in a turn that has ended since.
   * One that was divided has no alternatives.
   */
  finish(utterance: UtteranceEvent): UtteranceEvent[] {
    const length = utterance.words.length - this.finishedInTurns;
    const alternatives = this.finishedInTurns > 0 ? [] : utterance.alternatives;
    const rest = length > 0 ? [this.finishTurn({ ...utterance, alternatives }, length)] : [];
    this.indexShift += Math.max(0, this.turnCount + rest.length - 1);
    this.turnCount = 0;
    this.finishedInTurns = Math.max(0, -length);
    this.turnLength -= Math.max(0, length);
    return rest;
  }

  private finishTurn(utterance: UtteranceEvent, length: number): UtteranceEvent {
    const { speaker, language } = this;
    const index = utterance.index + this.indexShift + this.turnCount;
    const written = this.writer.finish({ ...utterance, index, ...(language && { language }) }, length);
    if (speaker === undefined) return written;
    const alternatives = written.alternatives.map((alternative) => ({
      ...alternative,
      words: alternative.words.map((word) => ({ ...word, speaker })),
    }));
    return { ...written, speaker, alternatives };
  }
}

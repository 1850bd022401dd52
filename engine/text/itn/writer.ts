import type { SearchManifest } from '../../model/manifest.js';
import { writeDictated } from '../dictation/write-dictated.js';
import type { Language } from '../language.js';
import type { Alternative, UtteranceEvent, Word } from '../utterance.js';
import { CONTEXT_WORDS } from './cursor.js';
import { startOfForm, textOf } from './forms.js';
import { type Style, writeWords } from './write-words.js';

export function styleOf({ adaptation }: SearchManifest, language: Language): Style {
  return { language, spellings: adaptation?.spellings ?? {} };
}

/** Writes a session's words as they come, and holds back from the stable ones those whose form may still change. */
export class Writer {
  /** The last stable words, unless their sentence has ended with a pause. */
  private before: readonly Word[] = [];
  /** The search has fixed these, but their form depends on what follows. */
  private held: readonly Word[] = [];
  /** The stable words of the utterance in progress, and what went before it if it began in mid-sentence. */
  private stable: Word[] = [];
  private beforeUtterance: readonly Word[] = [];
  private isEnded = false;
  private isMidSentence = false;

  constructor(private style: Style) {}

  /** For the words that are not stable yet. */
  useLanguage(language: Language): void {
    this.style = { ...this.style, language };
  }

  /**
   * Takes words that the search has fixed, and returns those that are now stable. The utterance's first `finishedCount`
   * become so in any case. If it is finished and not `isEnded`, it was cut, and its sentence goes on in the next.
   * So does one that ends with a pause that `isMidSentence`.
   */
  fix(words: readonly Word[], finishedCount: number, isEnded: boolean, isMidSentence = false): Word[] {
    const oldCount = this.stable.length;
    this.held = [...this.held, ...words];
    this.isEnded = isEnded;
    this.isMidSentence = isMidSentence;
    const dueCount = isEnded ? this.held.length : Math.max(0, finishedCount - oldCount);
    this.release(this.write(this.before, this.held.slice(0, dueCount), isEnded).words);
    const rest = this.write(this.before, this.held, false);
    this.release(rest.words.slice(0, rest.finalCount));
    // Noise between two parts of a sentence does not end it.
    if (isEnded && !isMidSentence && (finishedCount > 0 || this.stable.length > 0)) this.before = [];
    return this.stable.slice(oldCount);
  }

  /** Between utterances: what follows starts a sentence, whether or not the last one was finished. */
  breakOff(): void {
    this.before = this.beforeUtterance = [];
  }

  /** All that follows the stable words, if `open` follows the fixed ones. */
  unstable(open: readonly Word[]): Word[] {
    return this.write(this.before, [...this.held, ...open], false).words;
  }

  /** The utterance that `fix` has just finished, with its words as they became stable. */
  finish(utterance: UtteranceEvent, wordCount = utterance.words.length): UtteranceEvent {
    const { beforeUtterance, isEnded } = this;
    const words = this.stable.splice(0, wordCount);
    const alternatives = utterance.alternatives.map((alternative): Alternative => {
      const written = this.write(beforeUtterance, alternative.words, isEnded).words;
      return { ...alternative, text: textOf(written), words: written };
    });
    this.beforeUtterance = isEnded && !this.isMidSentence ? [] : lastOf(words);
    return { ...utterance, text: textOf(words), words, alternatives };
  }

  private release(written: readonly Word[]): void {
    this.stable.push(...written);
    this.held = this.held.slice(written.length);
    this.before = lastOf([...this.before, ...written]);
  }

  private write(
    before: readonly Word[],
    words: readonly Word[],
    isEnded: boolean,
  ): { words: Word[]; finalCount: number } {
    const write = this.style.isDictated ? writeDictated : writeWords;
    return write({ style: this.style, before, words, isEnded, isMidSentence: this.isMidSentence });
  }
}

function lastOf(words: readonly Word[]): Word[] {
  return words.slice(startOfForm(words, Math.max(0, words.length - CONTEXT_WORDS)));
}

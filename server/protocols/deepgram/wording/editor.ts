import type { Word } from '../../../../clients/messages.js';
import { closingOf, hasStop, Line, NO_CARRY } from '../../../../clients/output/line.js';
import { CLOSING_MARK, OPENING_MARK } from '../../../../engine/text/itn/forms.js';
import { ENGLISH_CODE } from '../../../../engine/text/languages.js';
import { withMarksAttached } from './dictated-marks.js';
import { withoutProfanity } from './profanity.js';
import type { Replacements } from './replacements.js';
import { type ShownWord, type Token, tokensOf } from './tokens.js';

/** The options that say which words a result shows, and how. */
export interface Wording {
  readonly punctuates: boolean;
  readonly writesNumerals: boolean;
  readonly dropsFillers: boolean;
  readonly masksProfanity: boolean;
  readonly replacements: Replacements;
  readonly isDictated?: boolean;
}

/** The lists of fillers and of profanity are English, and "um" and "hell" are German words. */
export function wordingIn(language: string | undefined, wording: Wording): Wording {
  const isOther = language !== undefined && language !== ENGLISH_CODE;
  return isOther ? { ...wording, dropsFillers: false, masksProfanity: false } : wording;
}

/** What becomes of one token, or of those of a phrase. */
interface Step {
  readonly tokens: readonly Token[];
  /** What stands in their place, unless they stay. */
  readonly replacement?: readonly string[];
  /** Words that have yet to come may change it. */
  readonly isOpen: boolean;
}

function stepsOf(words: readonly Word[], wording: Wording): Step[] {
  const tokens = tokensOf(words, wording.punctuates || wording.writesNumerals, wording.dropsFillers);
  const steps: Step[] = [];
  for (let place = 0; place < tokens.length; place += steps[steps.length - 1].tokens.length) {
    const { found, isOpen } = tokens[place].isDropped
      ? { found: { end: place + 1, words: [] }, isOpen: place === tokens.length - 1 }
      : wording.replacements.searchAt(tokens, place);
    steps.push({ tokens: tokens.slice(place, found?.end ?? place + 1), replacement: found?.words, isOpen });
  }
  return steps;
}

/** How many of the words are shown the same whatever follows them. The rest must wait for more, or for their end. */
export function settledCount(words: readonly Word[], wording: Wording): number {
  const steps = stepsOf(words, wording);
  let count = steps.findIndex(({ isOpen }) => isOpen);
  if (count < 0) count = steps.length;
  const movesMarks = wording.punctuates && (wording.dropsFillers || wording.replacements.deletes);
  const canCutAt = (place: number): boolean => {
    const next = steps.at(place);
    // A dictated mark may follow any word.
    if (next ? next.tokens[0].source.written === '' : wording.isDictated) return false;
    if (wording.isDictated && next) {
      const last = steps[place - 1].tokens.at(-1) as Token;
      if (OPENING_MARK.test(last.written) || CLOSING_MARK.test(next.tokens[0].written)) return false;
    }
    if (!movesMarks || hasStop(steps[place - 1].tokens.at(-1) as Token)) return true;
    // A word that is left out gives its marks to the one before it.
    return next !== undefined && !next.isOpen && next.replacement?.length !== 0;
  };
  while (count > 0 && !canCutAt(count)) count--;
  return steps.at(count)?.tokens[0].index ?? words.length;
}

/** The new words share the time of the old. */
function replace(line: Line<ShownWord>, old: readonly ShownWord[], texts: readonly string[]): void {
  const [first, last] = [old[0], old[old.length - 1]];
  line.inheritFrom(first, false);
  const timeAt = (place: number): number =>
    Math.round(1e6 * (first.start + ((last.end - first.start) * place) / texts.length)) / 1e6;
  const { speaker, source } = first;
  const confidence = Math.min(...old.map((word) => word.confidence));
  for (const [place, word] of texts.entries()) {
    const closing = place === texts.length - 1 ? closingOf(last) : '';
    const written = word + (/[.?!]$/.test(word) ? closing.replace(/^\./, '') : closing);
    line.keep({ word, written, start: timeAt(place), end: timeAt(place + 1), confidence, speaker, source });
  }
}

/** Turns the recognised words of one channel, piece by piece, into those that results show. */
export class Editor {
  private carry = NO_CARRY;

  edit(words: readonly Word[], wording: Wording): ShownWord[] {
    const line = this.lineOf(words, wording);
    this.carry = line.carry;
    return withMarksAttached(line.words);
  }

  /** The same for words that will come again. */
  preview(words: readonly Word[], wording: Wording): ShownWord[] {
    return withMarksAttached(this.lineOf(words, wording).words);
  }

  private lineOf(words: readonly Word[], wording: Wording): Line<ShownWord> {
    const line = new Line<ShownWord>(this.carry);
    for (const { tokens, replacement } of stepsOf(words, wording)) {
      if (!replacement) line.keep(wording.masksProfanity ? withoutProfanity(tokens[0]) : tokens[0]);
      else if (replacement.length > 0) replace(line, tokens, replacement);
      else line.omit(tokens, tokens[0].isDropped);
    }
    return line;
  }
}

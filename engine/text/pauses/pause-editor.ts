import { HESITATIONS } from '../hesitations.js';
import { endsSentence, formOf, withoutStop, withStop, wordSet } from '../itn/forms.js';
import { ENGLISH_CODE } from '../languages.js';
import type { UtteranceEvent, Word } from '../utterance.js';
import { isLeadIn } from './lead-ins.js';
import { isStop, JUDGED_WORDS, type PauseJudge, type PauseMark, USUAL_FLUENCY } from './pause-judge.js';

/** Inside an utterance, the decoder's marks stand at any shorter pause. */
const LEAST_PAUSE_SECONDS = 0.35;
/** Where one of these goes on with a sentence, a comma takes the stop's place, unless a conjunction had that. */
const AFTER_COMMA = wordSet('but so which though although whereas');
const CONJUNCTIONS = wordSet('and but or so');
/** It looks like an initial, but before a pause it is the pronoun. */
const STOPPED_I = 'I.';
/** With each word, so much of the count for the speakers' fluency is kept. */
const FLUENCY_MEMORY = 0.99;

/** The place between two written words, neither of which is a hesitation. */
export interface Gap {
  /** The words of the first, and any hesitations after it. */
  readonly words: readonly Word[];
  /** See `Pause`. */
  readonly after: readonly Word[];
  readonly language?: string;
  /** If an utterance ends there: whether a live stream ends its sentence too. */
  readonly wasEnded?: boolean;
}

export function isHesitation({ word }: Word, language?: string): boolean {
  return language === ENGLISH_CODE && HESITATIONS.has(word);
}

/** Goes through a recording's gaps in order, and rewrites in place the decoder's marks and capitals around each pause. */
export class PauseEditor {
  /** The last words of the sentence in progress, without hesitations. */
  private sentence: Word[] = [];
  /** Kept until the alternatives of their utterance have followed suit. */
  private revisions: { readonly heard: Word; readonly written?: string }[] = [];
  private hasHeardMarks = false;
  /** Whether the last gap was settled with no word after it. */
  private isResumed = false;
  private recentWords = 0;
  private recentBreaks = 0;

  constructor(private readonly judge: PauseJudge) {}

  /** Whether the sentence ends in the gap. Undefined leaves that as it is. */
  settle(gap: Gap): boolean | undefined {
    const all = [...gap.words, ...gap.after];
    this.hasHeardMarks ||= all.some(({ written, isVerbatim }) => written && !isVerbatim);
    if (gap.language === ENGLISH_CODE) return this.settleInEnglish(gap);
    this.breakOff();
    return this.settleByLeadIn(gap);
  }

  breakOff(): void {
    this.sentence = [];
  }

  /** For the utterances in order, once their gaps are settled. */
  reviseAlternatives(utterance: UtteranceEvent): UtteranceEvent {
    const { revisions } = this;
    const revise = (word: Word): Word => {
      const own = revisions.filter(({ heard }) => heard.start === word.start && heard.word === word.word);
      return own.length > 0 && own[0].heard.written === word.written ? { ...word, written: own.at(-1)?.written } : word;
    };
    const end = utterance.words.at(-1)?.end ?? 0;
    this.revisions = revisions.filter(({ heard }) => heard.start >= end);
    const alternatives = utterance.alternatives.map((other) => ({ ...other, words: other.words.map(revise) }));
    return { ...utterance, alternatives };
  }

  private settleInEnglish(gap: Gap): boolean | undefined {
    const { words, after, wasEnded } = gap;
    const spoken = words.filter((word) => !isHesitation(word, ENGLISH_CODE));
    if (spoken.length === 0) return undefined;
    // It may have come too late for the gap before it.
    if (this.sentence.length > 0 && this.isResumed) this.lower(words[0], this.sentence.at(-1), after[0]);
    this.isResumed = after.length === 0;
    this.sentence = [...this.sentence, ...spoken].slice(-JUDGED_WORDS);

    const mark = this.hasHeardMarks ? markIn(words) : 'unwritten';
    const seconds = after.length > 0 ? longestPause([...words, after[0]]) : Number.POSITIVE_INFINITY;
    const isInDoubt =
      wasEnded !== undefined ||
      (seconds >= LEAST_PAUSE_SECONDS &&
        (isStop(mark) ||
          (after.length > 0 && this.judge.sentenceCase.hasSentenceCapital(after[0], words[0], after[1]))));
    const fluency = (this.recentWords + USUAL_FLUENCY) / (this.recentBreaks + 1);
    const pause = { before: this.sentence, after, seconds, mark, wasEnded, fluency };
    const isEnd = isInDoubt ? this.judge.endLogOdds(pause) > 0 : isStop(mark);
    this.recentWords = FLUENCY_MEMORY * this.recentWords + spoken.length;
    this.recentBreaks = FLUENCY_MEMORY * this.recentBreaks + Number(!isEnd && wasEnded !== undefined);

    if (isInDoubt && isEnd) this.endSentence(words[0], mark);
    else if (isInDoubt) this.goOn(gap);
    // After a stop, the writer gives the first of these its capital again.
    const rest = [...words.slice(spoken.length), ...after.slice(0, 1)];
    if (rest.length > 1 || (isInDoubt && !isEnd)) for (const word of rest) this.lower(word, spoken.at(-1), after[1]);
    if (isEnd) this.breakOff();
    return isInDoubt ? isEnd : undefined;
  }

  /** A capital may be a name's or a German noun's, so only a lead-in loses it. */
  private settleByLeadIn({ words: [word], after: [next], language, wasEnded }: Gap): false | undefined {
    if (wasEnded === undefined || !next) return undefined;
    const { core, closing } = formOf(word);
    // "Plan A."
    if (wasEnded && (core !== word.word || closing.includes('?') || !isLeadIn(core, language))) return undefined;
    if (isLeadIn(next.word, language) && /^\p{Lu}\p{Ll}+$/u.test(next.written ?? ''))
      this.rewrite(next, next.written?.toLowerCase());
    return false;
  }

  /** It ends before any hesitations, which then open the next. */
  private endSentence(word: Word, mark: PauseMark): void {
    if (mark === 'unwritten' || endsSentence(formOf(word))) return;
    const stopped = withStop(withoutStop(word.written ?? word.word));
    this.rewrite(word, mark === 'question' ? stopped.replace(/\.$/, '?') : stopped);
  }

  private goOn({ words, after, wasEnded }: Gap): void {
    for (const word of words) {
      const { closing } = formOf(word);
      // The writer takes an utterance's last mark off, unless another speaker turns out to follow.
      if (!word.written || (closing === '?' && wasEnded !== undefined && word === words.at(-1))) continue;
      const takesComma = word === words[0] && closing === '.' && AFTER_COMMA.has(after[0]?.word);
      this.rewrite(
        word,
        (word.written === STOPPED_I ? 'I' : withoutStop(word.written)) +
          (takesComma && !CONJUNCTIONS.has(word.word) ? ',' : ''),
      );
    }
  }

  private lower(word: Word, previous?: Word, next?: Word): void {
    this.rewrite(word, this.judge.sentenceCase.inside(word, previous, next).written);
  }

  private rewrite(word: Word, written: string | undefined): void {
    if (written === word.written) return;
    this.revisions.push({ heard: { ...word }, written });
    word.written = written;
  }
}

function longestPause(words: readonly Word[]): number {
  return Math.max(...words.slice(1).map(({ start }, index) => start - words[index].end));
}

/** The strongest that any of the words has. Dots that trail off count as none. */
function markIn(words: readonly Word[]): PauseMark {
  const forms = words.map(formOf).map((form) => ({ ...form, closing: form.closing.replace(/["”)]/g, '') }));
  const stops = forms.filter((form, index) => endsSentence(form) || words[index].written === STOPPED_I);
  if (stops.length > 0) return stops.some(({ closing }) => closing.includes('?')) ? 'question' : 'stop';
  return /[,;:]/.test(forms[0].closing) ? 'comma' : 'none';
}

import type { WeighedWord } from '../../decoding/confidence.js';
import { widen } from '../../decoding/word-times.js';
import { NO_WORD } from '../../kernels/layouts/lexicon.js';
import type { TimedWord } from '../../search/graph/word-graph.js';
import { wordsOf } from '../../text/normalization/spoken-forms.js';
import { combine } from '../../text/normalization/spoken-numbers.js';
import type { Form } from './forms.js';
import { FRAME_RATIO } from './hearing.js';
import type { FittedWord, Link, PhoneCheck } from './phone-check.js';
import type { SpeechFrames } from './speech-frames.js';
import type { WordScores } from './word-scores.js';

/** A word ends so many of the session's frames before its last token's duration does, and its last phone peaks as many earlier again. */
const OVERHANG_FRAMES = 3;
const MAX_READINGS = 48;
/** By the trigram. A word as rare as this that starts the next is taken for a false start. */
const RARE_LOG_PROB = -11;

/** Its frames are the session's, from the start of the speech. */
export interface SpokenWord extends WeighedWord {
  /** Of several words that are written as one, the first has it all and the others have ''. */
  readonly written: string;
  readonly form: Form;
  readonly maxConfidence?: number;
}

/** A form as it was said. The same forms from the window's start on are always the same object. */
interface Reading {
  readonly words: readonly string[];
  /** Unless the phones had no room for it. */
  readonly link?: Link;
  readonly next: Map<string, Reading>;
}

/** Finds out how each form was said, and when. A token may be a quarter of a second off, so any phone scores decide. */
export class SpokenWords {
  private readonly root: Reading = { words: [], next: new Map() };

  /** `previous` is what is written before the first form. */
  constructor(
    private readonly scores: WordScores,
    private readonly previous: string,
    private readonly speechIn: SpeechFrames,
    private readonly phones?: PhoneCheck,
  ) {}

  of(all: readonly Form[]): SpokenWord[] {
    const { english, lattice } = this.scores.knowledge;
    const forms = all.filter((form, index) => !this.isFragment(form.text, all[index + 1]?.text ?? ''));
    let last = this.root;
    const readings = forms.map((form, index) => {
      last = this.follow(last, form, forms[index - 1]?.text ?? this.previous);
      return last;
    });
    const timed = this.timesOf(forms, readings);
    let count = 0;
    return forms.flatMap((form, index) =>
      readings[index].words.map((_, place) => {
        const word = timed[count++];
        const isInDictionary = !english || english.dictionary.find(word.word) !== undefined;
        const support = lattice?.supportFor(word.word, word.startFrame, word.endFrame) ?? 0;
        return {
          ...word,
          written: place === 0 ? form.text : '',
          form,
          isInDictionary,
          tokenLogProb: form.logProb,
          support,
        };
      }),
    );
  }

  /** The transducer writes the start of a word that was broken off, as in "s sweaty". Letters that are spelled have capitals. */
  private isFragment(text: string, next: string): boolean {
    const { english } = this.scores.knowledge;
    if (!english || !/^(?!a$)[a-z]+$/.test(text) || this.scores.givenWord(text)) return false;
    if (text.length === 1) return true;
    if (next.length <= text.length + 1 || !next.toLowerCase().startsWith(text)) return false;
    return english.trigram.logProb(NO_WORD, NO_WORD, english.dictionary.find(text)?.word ?? NO_WORD) < RARE_LOG_PROB;
  }

  private follow(before: Reading, form: Form, previous: string): Reading {
    const key = `${form.startFrame} ${form.endFrame} ${form.text}`;
    const known = before.next.get(key);
    if (known) return known;
    const readings = this.readingsOf(form.text, previous);
    const { startFrame, endFrame } = stretchOf(form);
    const link = this.phones?.follow(before.link, readings, { startFrame, endFrame: endFrame - OVERHANG_FRAMES });
    const words: string[] = [];
    for (let at = link; at?.before && at !== before.link; at = at.before) words.unshift(at.word);
    const reading = { words: link ? words : readings[0], link, next: new Map() };
    before.next.set(key, reading);
    return reading;
  }

  private readingsOf(text: string, previous: string): string[][] {
    const given = this.scores.givenWord(text);
    if (given) return [[given]];
    return [...new Set(combine(this.scores.knowledge.language.spokenParts(text, previous), MAX_READINGS))].map(wordsOf);
  }

  /** The first token after a pause comes early, and the last before one has a long duration. */
  private withoutSilence(form: Form): Form {
    let { startFrame, endFrame } = form;
    if (this.speechIn(startFrame, endFrame) === 0) return form;
    while (this.speechIn(startFrame, startFrame + 1) === 0) startFrame++;
    while (this.speechIn(endFrame - 2, endFrame) === 0) endFrame--;
    return { ...form, startFrame, endFrame };
  }

  /** From the last form back, each run of aligned ones at once. */
  private timesOf(forms: readonly Form[], readings: readonly Reading[]): FittedWord[] {
    const words: FittedWord[] = [];
    let count = 0;
    for (let index = forms.length - 1; index >= 0; index--) {
      const { link, words: own } = readings[index];
      if (words.length === count) {
        words.unshift(
          ...(link && this.phones
            ? widen(this.phones.timesOf(link), 0, Infinity)
            : spread(own, stretchOf(this.withoutSilence(forms[index])))),
        );
      }
      count += own.length;
    }
    return words;
  }
}

function stretchOf(form: Form): Omit<TimedWord, 'word'> {
  const startFrame = Math.round(form.startFrame * FRAME_RATIO);
  return {
    startFrame,
    endFrame: Math.max(startFrame + OVERHANG_FRAMES, Math.round(form.endFrame * FRAME_RATIO) - OVERHANG_FRAMES),
  };
}

/** Each gets time by its letters. */
function spread(words: readonly string[], { startFrame, endFrame }: Omit<TimedWord, 'word'>): FittedWord[] {
  const frameAfter = (count: number): number =>
    startFrame + Math.round(((endFrame - startFrame) * words.slice(0, count).join('').length) / words.join('').length);
  return words.map((word, index) => ({ word, startFrame: frameAfter(index), endFrame: frameAfter(index + 1), fit: 0 }));
}

/** The mean log-probability of the words' tokens, for each word. */
export function certaintyOf(words: readonly SpokenWord[]): number {
  return words.reduce((sum, { tokenLogProb }) => sum + tokenLogProb, 0) / Math.max(1, words.length);
}

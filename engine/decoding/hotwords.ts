import { START_STATE } from '../kernels/layouts/vocabulary.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';

/** A state with no more words than this has all of them tried, whether or not the word graph has them. */
const FEW_WORDS = { free: 16, strict: 100 };

/** How far spoken words have come in a vocabulary. Each list has the start state if an entry may begin next. */
export interface HotwordState {
  /** Of every entry that may be under way. */
  readonly states: readonly number[];
  /** The same if no other word came between the entries. Empty if one did. */
  readonly strictStates: readonly number[];
  /** Of the last word within an entry; -Infinity if it is in none. */
  readonly logProb: number;
}

/** A session's vocabulary as one window's rescoring meets it. */
export class Hotwords {
  /** Where the window's open words start from. */
  readonly start: HotwordState;

  /** `settled` are the utterance's words so far. */
  constructor(
    readonly vocabulary: Vocabulary,
    settled: readonly string[],
  ) {
    const opening = { states: [START_STATE], strictStates: [], logProb: 0 };
    const { states, logProb } = settled.reduce(
      (hotwordState: HotwordState, word) => this.after(hotwordState, word),
      opening,
    );
    const mayBeStrict = vocabulary.isRestricted && Number.isFinite(logProb);
    this.start = { states, strictStates: mayBeStrict ? states : [], logProb };
  }

  after(before: HotwordState, word: string): HotwordState {
    const { vocabulary } = this;
    const arcs = before.states.flatMap((state) => vocabulary.arcsFor(state, word));
    const strict = before.strictStates.flatMap((state) => vocabulary.arcsFor(state, word).map(({ to }) => to));
    if (strict.some((state) => vocabulary.isFinal(state))) strict.push(START_STATE);
    return {
      states: [...new Set(arcs.map(({ to }) => to)), START_STATE],
      strictStates: [...new Set(strict)],
      logProb: arcs.reduce((best, { logProb }) => Math.max(best, logProb), Number.NEGATIVE_INFINITY),
    };
  }

  /** The words that are worth trying next, however unlikely the decoder finds them. The word graph has `spotted` there. */
  expected({ states, strictStates }: HotwordState, spotted: readonly string[], isStrict: boolean): Set<string> {
    const words = new Set<string>();
    for (const state of isStrict ? strictStates : states) {
      const arcs = this.vocabulary.arcsFrom(state);
      const takesAll = isStrict ? arcs.size <= FEW_WORDS.strict : arcs.size <= FEW_WORDS.free && state !== START_STATE;
      for (const word of takesAll ? arcs.keys() : spotted) if (arcs.has(word)) words.add(word);
    }
    return words;
  }

  /** For each entry that may be under way, the first of its next words that starts with these letters. */
  startingWith(
    { states, strictStates }: HotwordState,
    letters: string,
    isStrict: boolean,
  ): { word: string; logProb: number }[] {
    const { vocabulary } = this;
    return (isStrict ? strictStates : states).flatMap((state) => {
      const [word] = vocabulary.wordsFrom(state, letters, 1);
      return word ? { word, logProb: Math.max(...vocabulary.arcsFor(state, word).map(({ logProb }) => logProb)) } : [];
    });
  }
}

/** Whether the words are all in entries. Unless they `mayGoOn`, the last of those must be whole. */
export function isAllHotwords(hotwordState: HotwordState | undefined, mayGoOn: boolean): boolean {
  return hotwordState?.strictStates.some((state) => mayGoOn || state === START_STATE) ?? false;
}

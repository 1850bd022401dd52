/** Lays the letters of some text along those of some heard words. Either side may have passages that the other lacks. */

/** Unrelated letters lose on the whole, so a long stretch of them is cheaper to skip as a passage on each side. */
const SCORES = {
  same: 2,
  /** Right after another such pair, which keeps a word from being scattered over several. */
  sameAgain: 3,
  other: -3,
  missing: -3,
  /** For each end of a passage, and what it gets back at a pause or the end of a sentence. */
  passageEnd: -13,
  atBreak: 4,
};
const IMPOSSIBLE = -(2 ** 30);
const SPACE = 32;

/** How a cell was reached in each state, as bits of one byte. */
const [PAIRED, TEXT_ONLY, HEARD_ONLY, AFTER_PASSAGE] = [0, 1, 2, 3];
const STEP_MASK = 3;
const [ENDS_UNWRITTEN, GOES_ON_UNSPOKEN, GOES_ON_UNWRITTEN] = [4, 8, 16];

export interface Spelled {
  readonly key: string;
  /** Whether a pause or the end of a sentence follows. */
  readonly endsPhrase: boolean;
  /** Whether it costs nothing to leave out. */
  readonly isOptional?: boolean;
}

/** Where a word of the text lies among the heard ones. 2.5 is the middle of the third. */
export interface Match {
  readonly from: number;
  readonly to: number;
  /** From 0 to 1: the share of equal letters there. */
  readonly likeness: number;
}

/** Words in a row, each with a space after it. */
class Letters {
  readonly codes: Uint16Array;
  readonly wordAt: Int32Array;
  readonly starts: number[] = [];
  /** For a passage to start or end before each letter. */
  readonly passageScores: Int32Array;

  constructor(readonly words: readonly Spelled[]) {
    const text = words.map(({ key }) => `${key} `).join('');
    this.codes = Uint16Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
    this.wordAt = new Int32Array(text.length);
    this.passageScores = new Int32Array(text.length + 1).fill(IMPOSSIBLE / 2);
    this.passageScores[0] = SCORES.passageEnd;
    let start = 0;
    for (const [index, { key, endsPhrase }] of words.entries()) {
      this.starts.push(start);
      this.wordAt.fill(index, start, start + key.length + 1);
      start += key.length + 1;
      this.passageScores[start] = SCORES.passageEnd + (endsPhrase ? SCORES.atBreak : 0);
    }
  }

  missingScore(letter: number): number {
    return this.words[this.wordAt[letter]].isOptional ? 0 : SCORES.missing;
  }

  /** In words, before a letter. */
  placeOf(letter: number, word: number): number {
    return word + (letter - this.starts[word]) / this.words[word].key.length;
  }
}

/** It takes a byte for each pair of letters. A word with no heard letter has no match. */
export function matchLetters(written: readonly Spelled[], heard: readonly Spelled[]): (Match | undefined)[] {
  const [text, speech] = [new Letters(written), new Letters(heard)];
  const partners = traceBack(fill(text, speech), text.codes.length, speech.codes.length);
  return written.map(({ key }, index) => {
    const start = text.starts[index];
    const own = [...partners.subarray(start, start + key.length)];
    const equal = own.filter((partner, at) => speech.codes[partner] === text.codes[start + at]);
    const paired = own.filter((partner) => partner >= 0 && speech.codes[partner] !== SPACE);
    if (equal.length === 0) return undefined;
    const [first, last] = [paired[0], paired[paired.length - 1]];
    const [firstWord, lastWord] = [speech.wordAt[first], speech.wordAt[last]];
    return {
      from: speech.placeOf(first, firstWord),
      to: speech.placeOf(last + 1, lastWord),
      likeness: equal.length / Math.max(key.length, last + 1 - first),
    };
  });
}

/** An edit distance with two more states, which skip text and heard words for nothing. */
function fill(text: Letters, speech: Letters): Uint8Array {
  const width = speech.codes.length + 1;
  const steps = new Uint8Array((text.codes.length + 1) * width);
  const best = new Int32Array(width).fill(IMPOSSIBLE);
  const unspoken = new Int32Array(width).fill(IMPOSSIBLE);
  const heardOnlyScores = Int32Array.from(speech.codes, (_, letter) => speech.missingScore(letter));
  for (let row = 0; row <= text.codes.length; row++) {
    const [codeBefore, code] = [text.codes[row - 2] ?? SPACE, text.codes[row - 1]];
    const textOnlyScore = row > 0 ? text.missingScore(row - 1) : 0;
    let diagonal = IMPOSSIBLE;
    let unwritten = IMPOSSIBLE;
    for (let column = 0; column < width; column++) {
      let score = row + column === 0 ? 0 : diagonal + SCORES.other;
      if (column > 0 && code === speech.codes[column - 1]) {
        const followsPair = (steps[(row - 1) * width + column - 1] & STEP_MASK) === PAIRED;
        const isAgain = followsPair && codeBefore === (speech.codes[column - 2] ?? SPACE);
        score = diagonal + (isAgain ? SCORES.sameAgain : SCORES.same);
      }
      let step = PAIRED;
      diagonal = best[column];
      if (diagonal + textOnlyScore > score) {
        score = diagonal + textOnlyScore;
        step = TEXT_ONLY;
      }
      if (column > 0 && best[column - 1] + heardOnlyScores[column - 1] > score) {
        score = best[column - 1] + heardOnlyScores[column - 1];
        step = HEARD_ONLY;
      }
      const [textEdge, heardEdge] = [text.passageScores[row], speech.passageScores[column]];
      if (unspoken[column] + textEdge > score) {
        score = unspoken[column] + textEdge;
        step = AFTER_PASSAGE;
      }
      if (unwritten + heardEdge > score) {
        score = unwritten + heardEdge;
        step = AFTER_PASSAGE | ENDS_UNWRITTEN;
      }
      if (score + textEdge > unspoken[column]) unspoken[column] = score + textEdge;
      else step |= GOES_ON_UNSPOKEN;
      if (score + heardEdge > unwritten) unwritten = score + heardEdge;
      else step |= GOES_ON_UNWRITTEN;
      best[column] = Math.max(score, IMPOSSIBLE);
      steps[row * width + column] = step;
    }
  }
  return steps;
}

/** For each letter of the text, the heard one that it is paired with, or -1. */
function traceBack(steps: Uint8Array, rows: number, columns: number): Int32Array {
  const partners = new Int32Array(rows).fill(-1);
  let [row, column] = [rows, columns];
  const here = (): number => steps[row * (columns + 1) + column];
  while (row > 0 && column > 0) {
    const step = here() & STEP_MASK;
    if (step === PAIRED) partners[--row] = --column;
    else if (step === TEXT_ONLY) row--;
    else if (step === HEARD_ONLY) column--;
    else if (here() & ENDS_UNWRITTEN) {
      do column--;
      while (here() & GOES_ON_UNWRITTEN);
    } else {
      do row--;
      while (here() & GOES_ON_UNSPOKEN);
    }
  }
  return partners;
}

import { isAllHotwords } from '../../../decoding/hotwords.js';
import { formOf } from '../../../text/itn/forms.js';
import { capitalize } from '../../../text/tokenizer.js';
import type { SpokenPaths, Written } from '../alignment/spoken-paths.js';
import type { SearchGoal } from '../beam/beam-search.js';
import type { ScoredText } from '../beam/recombination.js';
import type { Spellings } from '../beam/spellings.js';
import type { RescoringTuning } from '../tuning.js';
import { chainOf, ledBy, type Piece, spokenWordsOf, writePieces } from './differences.js';

/** The longest phrase whose repeats are counted, in written forms. */
const MAX_PHRASE_LENGTH = 3;
const REPEATED_DIGIT = /(\d)\1+/g;

/** Puts `pieces` in the place of `count` others, if the CTC score gains `leastGain` by it. */
interface Edit {
  readonly start: number;
  readonly count: number;
  readonly pieces: readonly Piece[];
  readonly leastGain: number;
}

/**
 * The decoder cannot count: it writes a word that was said twice once, and a long run too short or too long.
 * The CTC scores have each repeat at its time, so they decide how often a word, a short phrase or a digit stands.
 */
export class Repeats {
  constructor(
    private readonly paths: SpokenPaths,
    private readonly spellings: Spellings,
    private readonly goal: Omit<SearchGoal, 'isStrict'>,
    private readonly tuning: RescoringTuning,
  ) {}

  /** Takes the texts of a search, best first. */
  recount(texts: readonly ScoredText[]): readonly ScoredText[] {
    const [{ written: text }] = texts;
    let best = text;
    for (let better = this.improve(best); better; better = this.improve(best)) best = better;
    return best === text ? texts : ledBy(best, texts);
  }

  /** The best text that is one edit away, if any gains enough. */
  private improve(text: Written): Written | undefined {
    const chain = chainOf(text);
    const [fit, isPhrases] = [this.fitOf(text), this.isPhrases(text)];
    let best: { text?: Written; surplus: number } = { surplus: 0 };
    for (const { start, count, pieces, leastGain } of this.edits(chain)) {
      if (fit + leastGain + best.surplus > 0) continue;
      const edited = writePieces(this.paths, chain[start], [...pieces, ...chain.slice(1 + start + count)]);
      if (!edited || (isPhrases && !this.isPhrases(edited))) continue;
      const surplus = this.fitOf(edited) - fit - leastGain;
      if (surplus > best.surplus) best = { text: edited, surplus };
    }
    return best.text;
  }

  private *edits(chain: readonly Written[]): Generator<Edit> {
    const { firstRepeatGain, furtherRepeatGain, surplusRepeatGain } = this.tuning;
    const pieces = chain.slice(1);
    const spoken = pieces.map(spokenWordsOf);
    for (let end = 1; end <= pieces.length; end++) {
      yield* this.digitEdits(chain[end - 1], pieces[end - 1], end - 1);
      // To get out of a long run, the decoder varies a word of it.
      if (end > 2 && spoken[end - 3] === spoken[end - 2] && spoken[end - 2] !== spoken[end - 1]) {
        const copy = withClosing(pieces[end - 2], closingOf(pieces[end - 1]));
        yield { start: end - 1, count: 1, pieces: [copy], leastGain: furtherRepeatGain };
      }
      for (let length = 1; length <= Math.min(end, MAX_PHRASE_LENGTH); length++) {
        const start = end - length;
        const phrase = pieces.slice(start, end);
        const standsAt = (at: number): boolean =>
          phrase.every((_, index) => spoken[at + index] === spoken[start + index]);
        // A run is edited at its last copy, and in its shortest phrase.
        if (standsAt(end) || spoken[start] === '' || (length > 1 && spoken[start] === spoken[end - 1])) continue;
        if (standsAt(start - length)) {
          const inner = phrase.with(-1, withClosing(pieces[end - 1], closingOf(pieces[start - 1])));
          yield { start, count: 0, pieces: inner, leastGain: furtherRepeatGain };
          const kept = [withClosing(pieces[start - 1], closingOf(pieces[end - 1]))];
          yield { start: start - 1, count: length + 1, pieces: kept, leastGain: surplusRepeatGain };
        } else if (this.mayRecur(chain[start], phrase)) {
          const first = phrase.with(-1, withClosing(pieces[end - 1], ','));
          const second = phrase.with(0, this.inMidSentence(pieces[start]));
          yield { start, count: length, pieces: [...first, ...second], leastGain: firstRepeatGain };
        }
      }
    }
  }

  /** One more and one less of each digit that a number has several of in a row. */
  private *digitEdits(before: Written, piece: Written, start: number): Generator<Edit> {
    const { furtherRepeatGain, surplusRepeatGain } = this.tuning;
    if (!this.isDigitByDigit(piece)) return;
    for (const { index, 1: digit } of piece.text.matchAll(REPEATED_DIGIT)) {
      for (const digits of [digit + digit, '']) {
        const text = piece.text.slice(0, index) + digits + piece.text.slice(index + 1);
        const edited = this.paths.write(before, text, piece.logProb);
        const leastGain = digits ? furtherRepeatGain : surplusRepeatGain;
        if (edited && this.isDigitByDigit(edited)) yield { start, count: 1, pieces: [edited], leastGain };
      }
    }
  }

  /** Only then does a digit more or less stand for a word more or less, and not for another amount. */
  private isDigitByDigit(piece: Written): boolean {
    return spokenWordsOf(piece).split(' ').every(this.paths.knowledge.language.isDigit);
  }

  private inMidSentence(piece: Written): Written {
    const word = spokenWordsOf(piece);
    const { opening, core, closing } = formOf({ word: piece.text });
    return core === capitalize(word) ? { ...piece, text: opening + this.spellings.usual(word).text + closing } : piece;
  }

  private mayRecur(before: Written, phrase: readonly Written[]): boolean {
    const last = phrase[phrase.length - 1];
    const leastFit = 2 * last.path.ends.fit - before.path.ends.fit - this.tuning.copyMisfit;
    let copy: Written | undefined = last;
    for (const { text, logProb } of phrase) {
      copy = this.paths.write(copy, text, logProb);
      if (!copy || copy.path.ends.fit < leastFit) return false;
    }
    return true;
  }

  private isPhrases({ path }: Written): boolean {
    return isAllHotwords(path.hotwordState, !this.goal.isFinal);
  }

  private fitOf({ path }: Written): number {
    return this.paths.fitOf(path, this.goal.explainedFrames);
  }
}

function closingOf({ text }: Piece): string {
  return formOf({ word: text }).closing;
}

function withClosing(piece: Written, closing: string): Written {
  const { opening, core } = formOf({ word: piece.text });
  return { ...piece, text: opening + core + closing };
}

import type { DecodedWord } from '../../../decoding/n-best-graph.js';
import { FRAME_SAMPLES } from '../../../model/neural.js';
import type { TimedWord } from '../../../search/graph/word-graph.js';
import { endsSentence, formOf, startOfForm, withoutStop } from '../../../text/itn/forms.js';
import type { Language } from '../../../text/language.js';
import { capitalize } from '../../../text/tokenizer.js';
import type { EncodedWindow } from '../encoded-window.js';
import { LEAD_IN_FRAMES, MAX_PIECE_FRAMES } from '../frames.js';

/** Less cannot hold a word. */
const LEAST_PIECE_FRAMES = 10;
/** Of a word, for it to count as lying in a gap. */
const LEAST_SHARE_IN_GAP = 0.5;
/** So many of one word in a row are doubted, unless each is sure. */
const LEAST_RUN = 3;
const SURE_CONFIDENCE = 0.8;
/** So many of a run's words must be heard as another, for all to become that. */
const LEAST_VOTES = 2;
/** Bounds what a window of babble or music can cost. */
const MAX_PIECES = 16;

/** A word that the decoder wrote, or one that was restored from the lattice and may be bettered. */
export type FirstHeard = DecodedWord & { readonly isRestored?: boolean };

export interface Stretch {
  readonly startFrame: number;
  readonly endFrame: number;
}

/**
 * The window's encoder all but erases a sound that it hears again and again, and a faint voice beside a loud one.
 * The decoder then leaves a gap, or writes some syllable over and over. The streaming encoder remembers too little
 * for that, so the lattice still shows where words were. Each such stretch is heard again by itself, at its own level,
 * and if that gives nothing, in halves.
 */
export class Rehearing {
  private piecesLeft = MAX_PIECES;

  constructor(
    private readonly window: Pick<EncodedWindow, 'startFrame' | 'samples'>,
    private readonly latticeWords: readonly TimedWord[],
    private readonly language: Language,
    /** Gives the words of a piece, if they can be trusted. */
    private readonly hear: (piece: Stretch) => readonly FirstHeard[],
  ) {}

  /** Mends the words of a stretch. The first `prefixLength` of them lie before it, and stay. */
  mend(words: readonly FirstHeard[], prefixLength: number, stretch: Stretch, mayDoubt = true): FirstHeard[] {
    const mended = words.slice(0, prefixLength);
    const open = words.slice(prefixLength);
    let { startFrame } = stretch;
    let doubted: FirstHeard[] = [];
    for (const [index, next] of [...open, undefined].entries()) {
      if (next && mayDoubt && (next.isRestored || isInDoubtfulRun(open, index))) {
        doubted.push(next);
        continue;
      }
      const gap = { startFrame, endFrame: next?.startFrame ?? stretch.endFrame };
      const guides = doubted.length > 0 ? doubted : this.latticeWords;
      // A whole window or piece has been heard by itself already.
      const found = mended.length === 0 && !next ? this.hearHalves(gap, guides) : this.hearGap(gap, guides);
      const chosen = choose(found, doubted);
      mended.push(...(chosen === found ? fitted(found, mended, next) : chosen), ...(next ? [next] : []));
      [startFrame, doubted] = [next?.endFrame ?? startFrame, []];
    }
    return mended;
  }

  private hearGap(gap: Stretch, guides: readonly TimedWord[]): FirstHeard[] {
    const expected = wordsIn(gap, guides);
    if (expected.every(({ word }) => this.language.isHesitation(word))) return [];
    const piece = {
      startFrame: Math.max(gap.startFrame, expected[0].startFrame - LEAD_IN_FRAMES),
      endFrame: Math.min(gap.endFrame, expected[expected.length - 1].endFrame + LEAD_IN_FRAMES),
    };
    const frameCount = piece.endFrame - piece.startFrame;
    const repeats = expected.some(({ word }, index) => word === expected[index - 1]?.word);
    if (repeats || frameCount > MAX_PIECE_FRAMES) return this.hearHalves(piece, expected);
    if (frameCount < LEAST_PIECE_FRAMES || this.piecesLeft-- <= 0) return [];
    const words = this.hear(piece);
    return words.length > 0 && words.every(({ word }) => this.language.isHesitation(word))
      ? []
      : this.mend(words, 0, piece, false);
  }

  private hearHalves(gap: Stretch, guides: readonly TimedWord[]): FirstHeard[] {
    const expected = wordsIn(gap, guides);
    if (expected.length < 2) return [];
    const half = Math.floor(expected.length / 2);
    const [before, after] = expected.slice(half - 1);
    const cutFrame = this.quietestFrame(Math.ceil((before.startFrame + before.endFrame) / 2), after.startFrame);
    return [
      ...this.hearGap({ ...gap, endFrame: cutFrame }, expected.slice(0, half)),
      ...this.hearGap({ ...gap, startFrame: cutFrame }, expected.slice(half)),
    ];
  }

  private quietestFrame(firstFrame: number, lastFrame: number): number {
    const { samples, startFrame } = this.window;
    let quietest = { frame: firstFrame, energy: Number.POSITIVE_INFINITY };
    for (let frame = firstFrame; frame <= lastFrame; frame++) {
      const first = (frame - startFrame) * FRAME_SAMPLES;
      const energy = samples.subarray(first, first + FRAME_SAMPLES).reduce((sum, sample) => sum + sample * sample, 0);
      if (energy < quietest.energy) quietest = { frame, energy };
    }
    return quietest.frame;
  }
}

function wordsIn({ startFrame, endFrame }: Stretch, words: readonly TimedWord[]): TimedWord[] {
  return words.filter((word) => {
    const overlap = Math.min(word.endFrame, endFrame) - Math.max(word.startFrame, startFrame);
    return overlap > LEAST_SHARE_IN_GAP * (word.endFrame - word.startFrame);
  });
}

/** The decoder is sure of each repeat once it has written the first, so the least sure word speaks for the run. */
function isInDoubtfulRun(words: readonly DecodedWord[], index: number): boolean {
  let [start, end] = [index, index + 1];
  while (words[start - 1]?.word === words[index].word) start--;
  while (words[end]?.word === words[index].word) end++;
  const run = words.slice(start, end);
  const isPlain = run.every(({ written }) => written !== '') && words[end]?.written !== '';
  return isPlain && run.length >= LEAST_RUN && run.some(({ confidence }) => confidence < SURE_CONFIDENCE);
}

/** Some pieces of a run may give nothing. Its words must not be lost for that, so the other pieces only say which word it is. */
function choose(found: readonly FirstHeard[], doubted: readonly FirstHeard[]): readonly FirstHeard[] {
  const isRun = doubted.length >= LEAST_RUN && doubted.every(({ word }) => word === doubted[0].word);
  if (!isRun) return isBetter(found, doubted) ? found : doubted;
  const votesFor = ({ word }: FirstHeard): FirstHeard[] => found.filter((other) => other.word === word);
  const [votes = []] = found.map(votesFor).sort((a, b) => b.length - a.length);
  const isSame = votes[0]?.word === doubted[0].word;
  const isWhole = found.length > doubted.length || (found.length === doubted.length && !isSame);
  if (isWhole && isBetter(found, doubted)) return found;
  if (isSame || votes.length < LEAST_VOTES || 2 * votes.length <= found.length) return doubted;
  const [{ word }] = votes;
  const confidence = Math.min(...votes.map((vote) => vote.confidence));
  return doubted.map((old) => {
    const { opening, core, closing } = formOf(old);
    const written = opening + (/^\p{Lu}/u.test(core) ? capitalize(word) : word) + closing;
    return { ...old, word, written: written === word ? undefined : written, confidence };
  });
}

function isBetter(found: readonly DecodedWord[], doubted: readonly DecodedWord[]): boolean {
  if (doubted.length === 0) return true;
  const total = found.reduce((sum, { confidence }) => sum + confidence, 0);
  return total > doubted.length * Math.min(...doubted.map(({ confidence }) => confidence));
}

/** A piece is written as a sentence, which is right only between two others. */
function fitted(
  piece: readonly FirstHeard[],
  before: readonly DecodedWord[],
  next?: DecodedWord,
): readonly FirstHeard[] {
  const followsSentence = before.length === 0 || endsSentence(formOf(before[startOfForm(before, before.length - 1)]));
  const endsOne = !next || /^\p{Lu}/u.test(next.written ?? '');
  return piece.map((word, index) => {
    let { written = word.word } = word;
    if (index === 0 && !followsSentence && formOf(word).core === capitalize(word.word)) written = written.toLowerCase();
    const isLast = index === startOfForm(piece, piece.length - 1);
    if (isLast) written = endsOne ? written.replace(/,$/, '.') : withoutStop(written);
    return { ...word, written: written === word.word ? undefined : written };
  });
}

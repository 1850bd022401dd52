import { CtcAligner, type Ends } from '../../decoding/ctc-aligner.js';
import { scoreSounds, soundsOfSpelling } from '../../decoding/sounds.js';
import type { TimedWord } from '../../search/graph/word-graph.js';

/** A token may come so many frames before or after its sound. A word's end is held near it by this spread. */
const TOKEN_SLACK_FRAMES = 20;
const END_SPREAD_FRAMES = 8;
/** A form that starts so long after the last one's end is aligned by itself, since what lies between may be unwritten speech. */
const GAP_FRAMES = 28;
/** By how much two alignments of the same sound may differ at its edges. */
const EDGE_FRAMES = 2;
/** For each word, and so too for one that has no room. */
const WORST_FIT = -30;
/** In choosing how a form was said: what each phone that it explains is worth. */
const PHONE_REWARD = 2;

type Stretch = Omit<TimedWord, 'word'>;

/** A word in an alignment, and through `before` those that it follows without a gap. */
export interface Link {
  readonly before?: Link;
  readonly word: string;
  readonly ends: Ends;
}

export interface FittedWord extends TimedWord {
  /** The CTC score of its frames, which is 0 for the likeliest phones. */
  readonly fit: number;
}

/** Tries words against the forward pass's phone scores of one window. Frames are the session's, from the start of the speech. */
export class PhoneCheck {
  private readonly aligner: CtcAligner;

  /** The scores start at `offset`. */
  constructor(
    scores: Float32Array,
    classes: readonly string[],
    private readonly offset: number,
    private readonly pronunciationsOf: (word: string) => readonly Uint8Array[],
  ) {
    this.aligner = new CtcAligner(scoreSounds(scores, classes));
  }

  /** Adds the way to say a form that fits best, near where its tokens are. There is no result if none has room there. */
  follow(
    last: Link | undefined,
    readings: readonly (readonly string[])[],
    { startFrame, endFrame }: Stretch,
  ): Link | undefined {
    const { aligner, offset } = this;
    const [start, end] = [startFrame - offset, endFrame - offset];
    const isNear = last && start - last.ends.bestFrame < GAP_FRAMES;
    const before = isNear
      ? last
      : { word: '', ends: aligner.start(start - TOKEN_SLACK_FRAMES / 2, start + TOKEN_SLACK_FRAMES) };
    let best: { link: Link; merit: number } | undefined;
    for (const reading of readings) {
      const whole = this.extend(before, reading);
      const link = whole && whole !== before && { ...whole, ends: drawnTo(whole.ends, end) };
      if (!link || Math.abs(link.ends.bestFrame - end) > 2 * TOKEN_SLACK_FRAMES) continue;
      const merit = aligner.progress(link.ends, PHONE_REWARD);
      if (!best || merit > best.merit) best = { link, merit };
    }
    return best?.link;
  }

  /** The words up to a link, at the peaks of their phones. */
  timesOf(last: Link): FittedWord[] {
    const words: FittedWord[] = [];
    let endFrame = last.ends.bestFrame;
    for (let link = last; link.before; link = link.before) {
      const index = endFrame - link.ends.firstFrame;
      const startFrame = link.ends.startFrames[index];
      const arrival = this.aligner.arrive(link.before.ends, startFrame, startFrame);
      const fit = link.ends.scores[index] - arrival.score;
      words.push({ word: link.word, startFrame: this.offset + startFrame, endFrame: this.offset + endFrame, fit });
      endFrame = arrival.endFrame;
    }
    return words.reverse();
  }

  /** How much better some words fit than others for the same sound. */
  compare(words: readonly TimedWord[], others: readonly TimedWord[]): number {
    const { aligner, offset } = this;
    const all = [...words, ...others];
    const clamp = (frame: number): number => Math.max(0, Math.min(aligner.frameCount, frame - offset));
    const start = clamp(Math.min(...all.map((word) => word.startFrame)));
    const end = clamp(Math.max(...all.map((word) => word.endFrame)));
    const fitOf = (some: readonly TimedWord[]): number => {
      const last = this.extend(
        { word: '', ends: aligner.start(start - EDGE_FRAMES, start) },
        some.map(({ word }) => word),
      );
      const fit = last ? aligner.arrive(last.ends, Math.max(0, end - EDGE_FRAMES), end + EDGE_FRAMES).score : -Infinity;
      return Math.max(WORST_FIT * all.length, fit);
    };
    return fitOf(words) - fitOf(others);
  }

  private extend(first: Link, words: readonly string[]): Link | undefined {
    return words.reduce<Link | undefined>((before, word) => {
      const known = this.pronunciationsOf(word);
      const ends = before && this.aligner.extend(before.ends, known.length > 0 ? known : [soundsOfSpelling(word)]);
      return ends && { before, word, ends };
    }, first);
  }
}

/** Where the phones are faint, as in a distant voice, the tokens' time decides. */
function drawnTo(ends: Ends, frame: number): Ends {
  const scores = ends.scores.map((score, at) => score - ((ends.firstFrame + at - frame) / END_SPREAD_FRAMES) ** 2 / 2);
  const fit = Math.max(...scores);
  return { ...ends, scores, fit, bestFrame: ends.firstFrame + scores.lastIndexOf(fit) };
}

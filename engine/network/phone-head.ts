import type { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import { CLASS_COUNT } from '../model/neural.js';
import { allocateFeedForward, FeedForward } from './feed-forward.js';
import type { Network } from './network.js';
import { Rows } from './rows.js';
import type { MatrixView } from './weights.js';

/** No phone scores lower than this against the best, so that one odd frame cannot rule a word out. */
export const SCORE_FLOOR = -12;

/** For each block, the last frames that it was given. */
export type HeadHistory = readonly Rows[];

/** Whether a run of frames is the first of its utterance or window, and whether the last. */
export interface Edges {
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

interface Block {
  readonly taps: Address;
  readonly lookAhead: number;
  readonly feedForward: FeedForward;
}

/** From an encoder's taps to CTC scores, through blocks that each convolve over a few frames. */
export class PhoneHead {
  /** The scores come this many frames after their input. */
  readonly delayFrames: number;
  readonly scores: Rows;
  private readonly input: MatrixView;
  private readonly blocks: readonly Block[];
  private readonly normWeights: Address;
  private readonly output: MatrixView;
  private readonly historyFrames: number;
  /** A block's history, and after it the frames at hand. */
  private readonly x: Rows;
  private readonly filtered: Rows;

  constructor(
    private readonly network: Network,
    name: string,
    maxFrames: number,
  ) {
    const { phoneHeadWidth, phoneHeadHiddenWidth, phoneHeadKernel, phoneHeadLookAhead } = network.config;
    const scratch = allocateFeedForward(network, phoneHeadWidth, phoneHeadHiddenWidth);
    this.input = network.matrix(`${name}.input`);
    this.blocks = phoneHeadLookAhead.map((lookAhead, index) => ({
      taps: network.vector(`${name}.blocks.${index}.filter`),
      lookAhead,
      feedForward: new FeedForward(network, `${name}.blocks.${index}`, 'norm', scratch),
    }));
    this.normWeights = network.vector(`${name}.norm.weight`);
    this.output = network.matrix(`${name}.output`);
    this.delayFrames = phoneHeadLookAhead.reduce((sum, frames) => sum + frames, 0);
    this.historyFrames = phoneHeadKernel - 1;
    this.x = network.rows(this.historyFrames + maxFrames + this.delayFrames, phoneHeadWidth);
    this.filtered = network.rows(maxFrames + this.delayFrames, phoneHeadWidth);
    this.scores = network.rows(maxFrames + this.delayFrames, CLASS_COUNT);
  }

  allocateHistory(arena: Arena): HeadHistory {
    return this.blocks.map(() => Rows.allocate(arena, this.historyFrames, this.x.width));
  }

  /** Takes `frameCount` rows of taps, and returns how many rows of `scores` they complete. */
  score(taps: Address, frameCount: number, history: HeadHistory, edges: Edges): number {
    const { network, filtered, scores } = this;
    const frames = this.x.at(this.historyFrames);
    network.multiply(this.input, taps, frameCount, frames);
    let count = frameCount;
    for (const [index, block] of this.blocks.entries()) count = this.runBlock(block, count, history[index], edges);
    network.normalize(frames, count, this.normWeights, filtered);
    network.multiply(this.output, filtered.address, count, scores.address);
    for (let row = 0; row < count; row++) {
      network.kernels.relateToBest(scores.at(row), CLASS_COUNT, SCORE_FLOOR, scores.at(row));
    }
    return count;
  }

  private runBlock({ taps, lookAhead, feedForward }: Block, count: number, history: Rows, edges: Edges): number {
    const { x, filtered, historyFrames } = this;
    if (edges.isFirst) x.clear(0, historyFrames);
    else x.copyFrom(history.address, 0, historyFrames);
    history.copyFrom(x.at(count), 0, historyFrames);
    if (edges.isLast) x.clear(historyFrames + count, lookAhead);

    // The output lags by the look-ahead: it has nothing to give at first, and catches up at the end.
    const skipped = edges.isFirst ? lookAhead : 0;
    const completed = count - skipped + (edges.isLast ? lookAhead : 0);
    this.network.kernels.filter(x.at(skipped), x.width, completed, taps, historyFrames + 1, filtered.address);
    x.copyFrom(x.at(historyFrames + skipped - lookAhead), historyFrames, completed);
    feedForward.addTo(x.at(historyFrames), completed, filtered.address);
    return completed;
  }
}

import type { Engine } from '../engine.js';
import { PROVISIONAL_CONFIDENCE, type Word } from '../events.js';
import type { ActivityDetector } from '../features/activity.js';
import { type ForwardPass, liesMostlyAfter, type Segment } from '../forward/forward-pass.js';

export interface HeardWord {
  readonly word: string;
  readonly startFrame: number;
  readonly endFrame: number;
}

/** The words of a path of the forward pass, trimmed to what no block has taken yet. */
export function heardWords(
  forward: ForwardPass,
  activity: ActivityDetector,
  path: readonly Segment[],
  firstFrame: number,
): HeardWord[] {
  return path.flatMap((segment) => {
    const word = forward.textOf(segment);
    if (word === null || !liesMostlyAfter(segment, firstFrame)) return [];
    const [startFrame, endFrame] = [Math.max(segment.startFrame, firstFrame), segment.endFrame];
    return activity.isSteady(startFrame, endFrame) ? [] : [{ word, startFrame, endFrame }];
  });
}

export function provisionalWords(engine: Engine, words: readonly HeardWord[]): Word[] {
  return words.map(({ word, startFrame, endFrame }) => ({
    word,
    start: engine.secondsAt(startFrame),
    end: engine.secondsAt(endFrame),
    confidence: PROVISIONAL_CONFIDENCE,
  }));
}

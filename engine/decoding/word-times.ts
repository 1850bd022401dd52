import type { TimedWord } from '../search/graph/word-graph.js';

/** A phone's CTC score peaks about a frame after it starts, and is over long before the phone is. */
const LEAD_FRAMES = 1;
const TAIL_FRAMES = 3;

/** From the peaks of the phones to the times of the words, which keep their order and at least a frame each. */
export function widen<Word extends TimedWord>(words: readonly Word[], firstFrame: number, frameCount: number): Word[] {
  let freeFrame = firstFrame;
  return words.map((word, index) => {
    const startFrame = Math.max(freeFrame, word.startFrame - LEAD_FRAMES);
    const limit = index + 1 < words.length ? words[index + 1].startFrame - LEAD_FRAMES : frameCount;
    freeFrame = Math.max(startFrame + 1, word.endFrame, Math.min(word.endFrame + TAIL_FRAMES, limit));
    return { ...word, startFrame, endFrame: freeFrame };
  });
}

/** Puts words in order between two frames, with at least a frame each as far as there is room. */
export function within<Word extends TimedWord>(words: readonly Word[], firstFrame: number, lastFrame: number): Word[] {
  let freeFrame = firstFrame;
  return words.map((word, index) => {
    const latestEnd = lastFrame - (words.length - 1 - index);
    const startFrame = Math.max(freeFrame, Math.min(word.startFrame, latestEnd - 1));
    freeFrame = Math.max(startFrame + 1, Math.min(word.endFrame, words[index + 1]?.startFrame ?? latestEnd, latestEnd));
    return { ...word, startFrame, endFrame: freeFrame };
  });
}

import type { WeighedWord } from '../../../decoding/confidence.js';
import type { CtcAligner } from './ctc-aligner.js';
import type { SpokenPath, Written } from './spoken-paths.js';

/** A phone's CTC score peaks about a frame after it starts, and is over long before the phone is. */
const LEAD_FRAMES = 1;
const TAIL_FRAMES = 3;

/** Its frames count from the window's start. */
export interface AlignedWord extends WeighedWord {
  readonly written: string;
  readonly maxConfidence?: number;
}

/** The words of a text, at the times of its best alignment. None starts before `firstFrame`. */
export function alignWords(
  last: Written,
  aligner: CtcAligner,
  explainedFrames: number,
  firstFrame: number,
): AlignedWord[] {
  const words: AlignedWord[] = [];
  let arrival = aligner.arrive(last.path.ends, explainedFrames, aligner.frameCount);
  for (let written = last; written.before; written = written.before) {
    for (let path: SpokenPath = written.path; path.before && path !== written.before.path; path = path.before) {
      const index = arrival.endFrame - path.ends.firstFrame;
      const startFrame = path.ends.startFrames[index];
      const { endFrame } = arrival;
      arrival = aligner.arrive(path.before.ends, startFrame, startFrame);
      words.push({
        word: path.word,
        written: path.before === written.before.path ? written.text : '',
        startFrame,
        endFrame,
        isInDictionary: path.isInDictionary,
        tokenLogProb: written.logProb,
        fit: path.ends.scores[index] - arrival.score,
        support: path.support,
        maxConfidence: written.maxConfidence,
      });
    }
  }
  return widen(words.reverse(), firstFrame, aligner.frameCount);
}

/** From the peaks of the phones to the times of the words, which keep their order and at least a frame each. */
function widen(words: readonly AlignedWord[], firstFrame: number, frameCount: number): AlignedWord[] {
  let freeFrame = firstFrame;
  return words.map((word, index) => {
    const startFrame = Math.max(freeFrame, word.startFrame - LEAD_FRAMES);
    const limit = index + 1 < words.length ? words[index + 1].startFrame - LEAD_FRAMES : frameCount;
    freeFrame = Math.max(startFrame + 1, word.endFrame, Math.min(word.endFrame + TAIL_FRAMES, limit));
    return { ...word, startFrame, endFrame: freeFrame };
  });
}

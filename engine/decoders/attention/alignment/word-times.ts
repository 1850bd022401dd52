import type { WeighedWord } from '../../../decoding/confidence.js';
import type { CtcAligner } from '../../../decoding/ctc-aligner.js';
import { widen } from '../../../decoding/word-times.js';
import type { SpokenPath, Written } from './spoken-paths.js';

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

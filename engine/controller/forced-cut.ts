import type { FrameClock } from '../model/frame-clock.js';
import { BestPaths } from '../search/graph/path-scores.js';
import type { Step } from '../search/graph/word-graph.js';
import { isMidDictation } from '../text/itn/dictation.js';
import { lastPassGraph, type OpenUtterance, stepEndingAt } from '../decoding/open-utterance.js';

/** A cut leaves at least this much to the next utterance, since a block's last words are unsure. */
const MARGIN_MS = 1000;
/** The end of a written sentence is as good a place as a silence this long. */
const SENTENCE_END_MS = 1000;

/** Where to cut an utterance that has grown too long: after a sentence, a long silence or a late word. */
export function chooseCutFrame(
  utterance: OpenUtterance,
  clock: FrameClock,
  maxUtteranceMs: number,
): number | undefined {
  const maxFrames = clock.framesIn(maxUtteranceMs);
  const { utteranceFrame, startFrame, stableFrame, endFrame } = utterance.window;
  if (endFrame - utteranceFrame < maxFrames) return undefined;
  // The next window must hear the rescoring's settled words again, so they cannot go with the finished utterance.
  const lastFrame = utterance.rescored ? Math.min(startFrame, stableFrame) : endFrame - clock.framesIn(MARGIN_MS);
  const latticeSteps = new BestPaths(utterance.lattice).steps;
  const { steps } = new BestPaths(lastPassGraph(utterance));

  let chosen: { frame: number; merit: number } | undefined;
  let lastWord: Step | undefined;
  for (const [index, step] of steps.entries()) {
    const frame = step.endFrame;
    if (step.arc.word !== null) lastWord = step;
    const nextWord = steps.slice(index + 1).find(({ arc }) => arc.word !== null);
    const isInRange = lastFrame - maxFrames / 2 <= frame && frame <= lastFrame;
    if (!isInRange || !stepEndingAt(latticeSteps, frame) || nextWord?.arc.written === '') continue;
    const around = [...steps.slice(0, index + 1).flatMap(({ arc }) => arc.word ?? []), nextWord?.arc.word ?? ''];
    if (chosen && isMidDictation(around.slice(-4))) continue;
    const silenceFrames = (nextWord?.startFrame ?? endFrame) - (lastWord?.endFrame ?? frame);
    const merit = silenceFrames + (/[.?!]$/.test(lastWord?.arc.written ?? '') ? clock.framesIn(SENTENCE_END_MS) : 0);
    if (merit >= (chosen?.merit ?? 0)) chosen = { frame, merit };
  }
  return chosen?.frame;
}

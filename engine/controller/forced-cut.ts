import { firstGraphOf, type OpenUtterance, stepEndingAt } from '../decoding/open-utterance.js';
import type { FrameClock } from '../model/frame-clock.js';
import { BestPaths } from '../search/graph/path-scores.js';
import type { Step } from '../search/graph/word-graph.js';
import type { Language } from '../text/language.js';

/** The end of a written sentence is as good a place as a silence this long. */
const SENTENCE_END_MS = 1000;

/** Where to cut an utterance that has grown too long: after a sentence, a long silence or a late word. */
export function chooseCutFrame(
  utterance: OpenUtterance,
  clock: FrameClock,
  maxUtteranceMs: number,
  language: Language,
): number | undefined {
  const maxFrames = clock.framesIn(maxUtteranceMs);
  const { utteranceFrame, lastCutFrame: lastFrame, endFrame } = utterance.window;
  if (endFrame - utteranceFrame < maxFrames) return undefined;
  const latticeSteps = new BestPaths(firstGraphOf(utterance)).steps;
  const { steps } = new BestPaths(utterance.graph);

  let chosen: { frame: number; merit: number } | undefined;
  let lastWord: Step | undefined;
  for (const [index, step] of steps.entries()) {
    const frame = step.endFrame;
    if (step.arc.word !== null) lastWord = step;
    const nextWord = steps.slice(index + 1).find(({ arc }) => arc.word !== null);
    const isInRange = lastFrame - maxFrames / 2 <= frame && frame <= lastFrame;
    if (!isInRange || !stepEndingAt(latticeSteps, frame) || nextWord?.arc.written === '') continue;
    const around = [...steps.slice(0, index + 1).flatMap(({ arc }) => arc.word ?? []), nextWord?.arc.word ?? ''];
    if (chosen && language.isMidReadOut(around.slice(-4))) continue;
    const silenceFrames = (nextWord?.startFrame ?? endFrame) - (lastWord?.endFrame ?? frame);
    const merit = silenceFrames + (/[.?!]$/.test(lastWord?.arc.written ?? '') ? clock.framesIn(SENTENCE_END_MS) : 0);
    if (merit >= (chosen?.merit ?? 0)) chosen = { frame, merit };
  }
  return chosen?.frame;
}

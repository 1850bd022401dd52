import { BestPaths } from '../graph/path-scores.js';
import { endOf, type Step, startOf } from '../graph/word-graph.js';
import { type Draft, readingsOf, stepEndingAt } from './draft.js';
import type { Session } from './session.js';

/** A cut leaves at least this much to the next utterance, since a block's last words are unsure. */
const MARGIN_MS = 1000;
/** The end of a written sentence is as good a place as a silence this long. */
const SENTENCE_END_MS = 1000;

/** Where to cut an utterance that has grown too long: after a sentence, a long silence or a late word. */
export function chooseCutFrame({ engine, settings }: Session, draft: Draft): number | undefined {
  const maxFrames = engine.framesIn(settings.maxUtteranceMs);
  const endFrame = endOf(draft.lattice).frame;
  if (endFrame - startOf(draft.lattice).frame < maxFrames) return undefined;
  // The next window must hear the refinement's settled words again, so they cannot go with the finished utterance.
  const lastFrame = draft.strand
    ? Math.min(draft.floorFrame, draft.stableFrame)
    : endFrame - engine.framesIn(MARGIN_MS);
  const latticeSteps = new BestPaths(draft.lattice).steps;
  const { steps } = new BestPaths(readingsOf(draft));

  let chosen: { frame: number; merit: number } | undefined;
  let lastWord: Step | undefined;
  for (const [index, step] of steps.entries()) {
    const frame = step.endFrame;
    if (step.arc.word !== null) lastWord = step;
    const nextWord = steps.slice(index + 1).find(({ arc }) => arc.word !== null);
    const isInRange = lastFrame - maxFrames / 2 <= frame && frame <= lastFrame;
    if (!isInRange || !stepEndingAt(latticeSteps, frame) || nextWord?.arc.written === '') continue;
    const silenceFrames = (nextWord?.startFrame ?? endFrame) - (lastWord?.endFrame ?? frame);
    const merit = silenceFrames + (/[.?!]$/.test(lastWord?.arc.written ?? '') ? engine.framesIn(SENTENCE_END_MS) : 0);
    if (merit >= (chosen?.merit ?? 0)) chosen = { frame, merit };
  }
  return chosen?.frame;
}

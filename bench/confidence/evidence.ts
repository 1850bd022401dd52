/** Recognises speech on this thread, to pair each final word with the evidence that its confidence came from. */
import { chooseKernels } from '../../cluster-runtime/startup/native-addon.js';
import { AttentionRescorer } from '../../engine/decoders/attention/attention-rescorer.js';
import type { Evidence } from '../../engine/decoding/confidence.js';
import type { Word } from '../../engine/text/utterance.js';
import { finalWordsOf } from '../final-words.js';
import { Rig } from '../speed/fixtures.js';

export interface WordWithEvidence extends Word {
  readonly evidence: Evidence;
}

export type Recognize = (samples: Int16Array) => WordWithEvidence[];

/** Blocks overlap, so a word may be rescored twice. The last time counts, and the controller may trim its ends. */
function withEvidence(final: Word, rescored: readonly WordWithEvidence[]): WordWithEvidence {
  const source = rescored.findLast(
    ({ word, start, end }) => word === final.word && start <= final.start && final.end <= end,
  );
  if (source && Math.round(1000 * source.confidence) === Math.round(1000 * final.confidence)) {
    return { ...final, evidence: source.evidence };
  }
  throw new Error(`The rescoring gave no evidence for the confidence of "${final.word}" at ${final.start} s.`);
}

/** Each call of the result is a stream of its own, with default settings. */
export async function startRecognition(model: string): Promise<Recognize> {
  const rig = await Rig.load(model, chooseKernels());
  const engine = rig.startEngine();
  const { rescorer, clock } = engine;
  if (!(rescorer instanceof AttentionRescorer)) {
    throw new Error(`The model ${model} has no rescoring, so its confidences have no weights to fit.`);
  }
  return (samples) => {
    const rescored: WordWithEvidence[] = [];
    rescorer.onEvidence = (words, evidence): void => {
      for (const [index, { word, startFrame, endFrame, confidence }] of words.entries()) {
        const [start, end] = [clock.secondsAt(startFrame), clock.secondsAt(endFrame)];
        rescored.push({ word, start, end, confidence, evidence: evidence[index] });
      }
    };
    return finalWordsOf(engine, rig.freshArena(), samples).map((word) => withEvidence(word, rescored));
  };
}

/** Recognises speech on this thread, to pair each final word with the evidence that its confidence came from. */

import { chooseKernels } from '../../cluster-runtime/startup/native-addon.js';
import type { AttentionDecoder } from '../../engine/decoders/attention/attention-decoder.js';
import type { Evidence } from '../../engine/decoding/confidence.js';
import type { Word } from '../../engine/text/utterance.js';
import { DcBlocker } from '../../server/audio/dc-blocker.js';
import { Rig } from '../rig.js';
import { SAMPLE_RATE } from '../speech-sets.js';

export interface WordWithEvidence extends Word {
  readonly evidence: Evidence;
}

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
export async function startRecognition(): Promise<(samples: Int16Array) => WordWithEvidence[]> {
  const rig = await Rig.load('neural', chooseKernels());
  const engine = rig.startEngine();
  const { clock } = engine;
  const { rescorer } = engine.qualities.best.decoder as AttentionDecoder;
  return (samples) => {
    const rescored: WordWithEvidence[] = [];
    rescorer.onEvidence = (words, evidence): void => {
      for (const [index, { word, startFrame, endFrame, confidence }] of words.entries()) {
        const [start, end] = [clock.secondsAt(startFrame), clock.secondsAt(endFrame)];
        rescored.push({ word, start, end, confidence, evidence: evidence[index] });
      }
    };
    // As in the server, so that the words are those of the accuracy benchmark.
    const filtered = new DcBlocker(SAMPLE_RATE).filter(Float32Array.from(samples, (sample) => sample / 32_768));
    return rig.recognize(engine, filtered).map((word) => withEvidence(word, rescored));
  };
}

import type { AcousticStream } from '../../engine/acoustic/acoustic-model.js';
import { type Case, once, type Trial } from './case.js';
import { framesOf, REAL_TIME, Rig, speech } from './fixtures.js';

const sphinxRig = once(async () => {
  const rig = await Rig.load('sphinx');
  return { rig, model: rig.startEngine().acoustic };
});

/** `recipe` gets a stream that has heard the speech, and gives what to time. */
function onSpeech(name: string, recipe: (stream: AcousticStream, frames: number[]) => Trial['run']): Case {
  return {
    name: `kernel ${name}`,
    async prepare() {
      const [{ rig, model }, { samples, seconds }] = await Promise.all([sphinxRig(), speech()]);
      const arena = rig.freshArena();
      const frames = framesOf(samples, model.samplesPerFrame, arena);
      const stream = model.openStream(arena, frames.length, 'best');
      stream.begin(0);
      for (const frame of frames) stream.push(frame);
      return { run: recipe(stream, frames), work: [seconds, REAL_TIME] };
    },
  };
}

export const SPHINX_KERNELS: Case[] = [
  onSpeech('cepstra', (stream, frames) => () => {
    for (const frame of frames) stream.push(frame);
  }),
  onSpeech('gaussians, shortlists and mixtures', (stream) => () => {
    const scoresOf = stream.forwardScorer(0, stream.availableFrames);
    for (let frame = 0; frame < stream.availableFrames; frame++) scoresOf(frame);
  }),
];

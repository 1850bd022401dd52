import type { SampleRing } from '../acoustic/sample-ring.js';
import type { SpeakerEncoder } from './encoder/speaker-encoder.js';
import { MAX_UNIT_SECONDS, type Span, type Unit } from './units.js';

const FULL_SCALE = 32_767;
/** A shorter unit is heard with some of what surrounds it. */
const LEAST_HEARD_SECONDS = 0.2;

/** Gives spans of a block their voice prints. */
export type PrintMaker = (spans: readonly Span[]) => Unit[];

/** Copies a session's last frames at once and leaves the work for later, so that the stream can move on meanwhile. */
export function copyVoices(encoder: SpeakerEncoder, ring: SampleRing, frameCount: number): PrintMaker {
  const audio = new Float32Array(frameCount * ring.frameSamples);
  const firstSample = ring.frames * ring.frameSamples - audio.length;
  const heard = audio.subarray(Math.max(0, -firstSample));
  ring.read(Math.max(0, firstSample), heard.length, heard);
  const audioOf = ({ start, end }: Span): Int16Array => {
    const seconds = Math.max(LEAST_HEARD_SECONDS, Math.min(MAX_UNIT_SECONDS, end - start));
    const samples = new Int16Array(Math.round(seconds * encoder.sampleRate));
    const centred = Math.round(((start + end) * encoder.sampleRate - samples.length) / 2) - firstSample;
    const first = Math.max(0, Math.min(centred, audio.length - samples.length));
    for (let index = 0; index < samples.length; index++) samples[index] = Math.round(audio[first + index] * FULL_SCALE);
    return samples;
  };
  return (spans) => encoder.printsOf(spans.map(audioOf)).map((print, index) => ({ ...spans[index], print }));
}

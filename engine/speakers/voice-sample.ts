import { SampleRing } from '../acoustic/sample-ring.js';
import { VoiceActivityDetector } from '../acoustic/vad.js';
import type { Arena } from '../memory/arena.js';
import { BandPass } from './band-pass.js';
import type { SpeakerEncoder } from './encoder/speaker-encoder.js';
import type { SampledVoice } from './given-voices.js';
import { findMainVoice, findSpeech, soundOfAll } from './sample-units.js';
import { copyVoices } from './voice-prints.js';

const FRAME_SECONDS = 0.02;
/** More than a frame, the VAD and the arena's alignment take, beside a byte for each frame. */
const SPARE_BYTES = 16_384;
/** What is left of a voice at 8 kHz, and on a classic telephone line. */
const TELEPHONE_BANDS_HZ = [
  [0, 3800],
  [300, 3400],
] as const;

/** A recording of one voice, in an arena that starts as zeros. One thread writes its `audio`, and another can print it. */
export class VoiceSample {
  readonly audio: Float32Array;

  static bytesFor(sampleCount: number): number {
    return (2 * Float32Array.BYTES_PER_ELEMENT + 1) * sampleCount + SPARE_BYTES;
  }

  constructor(
    private readonly arena: Arena,
    sampleCount: number,
  ) {
    this.audio = arena.floats(sampleCount);
  }

  /** Undefined if it has no speech. One that `isFromStream` has come over the stream's own line, and needs no other. */
  print(encoder: SpeakerEncoder, isFromStream: boolean, giveWay: () => void): SampledVoice | undefined {
    const { arena, audio } = this;
    const { sampleRate } = encoder;
    const frameSamples = Math.round(FRAME_SECONDS * sampleRate);
    const frameCount = Math.floor(audio.length / frameSamples);
    if (frameCount === 0) return undefined;
    const ring = new SampleRing(arena, frameSamples, frameCount);
    const vad = new VoiceActivityDetector(arena, sampleRate, frameSamples, frameCount);
    const powers = Array.from({ length: frameCount }, (_, frame) => {
      const samples = audio.subarray(frame * frameSamples, (frame + 1) * frameSamples);
      giveWay();
      ring.push(samples.byteOffset);
      vad.push(frame, samples.byteOffset);
      return samples.reduce((sum, sample) => sum + sample * sample, 0);
    });
    const changing = powers.map((power, frame) => (vad.isNonSpeech(frame, frame + 1) ? undefined : power));
    const spans = findSpeech(changing, frameSamples / sampleRate);
    if (spans.length === 0) return undefined;
    const { voice, units } = findMainVoice(copyVoices(encoder, ring, frameCount)(spans));

    const filtered = arena.floats(frameSamples);
    const inCalls = (isFromStream ? [] : TELEPHONE_BANDS_HZ).map((band) => {
      // The ring hears the sample again, after itself.
      const shift = (ring.frames * frameSamples) / sampleRate;
      const line = new BandPass(band, sampleRate);
      for (let frame = 0; frame < frameCount; frame++) {
        giveWay();
        line.filter(audio, frame * frameSamples, filtered);
        ring.push(filtered.byteOffset);
      }
      const again = units.map(({ start, end }) => ({ start: start + shift, end: end + shift }));
      return { ...soundOfAll(copyVoices(encoder, ring, frameCount)(again)), weight: voice.weight };
    });
    return { ...voice, seconds: soundOfAll(units).weight, inCalls };
  }
}

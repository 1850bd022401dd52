import { SampleRing } from '../acoustic/sample-ring.js';
import { VoiceActivityDetector } from '../acoustic/vad.js';
import type { Arena } from '../memory/arena.js';
import type { SpeakerEncoder } from './encoder/speaker-encoder.js';
import type { Span, Unit } from './units.js';
import { copyVoices } from './voice-prints.js';

const FRAME_SECONDS = 0.02;
/** More than the VAD and the arena's alignment take, beside a byte for each frame. */
const SPARE_BYTES = 8192;
/** Speech lies no further below a sample's loud frames than this, and so far above its quiet ones, in power. */
const [SPEECH_RANGE, LEAST_RISE] = [1000, 2];
/** The share of the frames that count as the loud ones, and as the quiet ones. */
const EXTREME_SHARE = 0.05;
/** A shorter gap is a stop or a breath within a word or between two, and a shorter sound is a click. */
const [LEAST_PAUSE_SECONDS, LEAST_SOUND_SECONDS] = [0.15, 0.2];
/** As long as a stream's units usually are, since a print changes a little with the length. */
const UNIT_SECONDS = 0.9;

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

  /** Its speech, with voice prints. It is not recognised, so its units are cut by loudness alone. */
  print(encoder: SpeakerEncoder): Unit[] {
    const { arena, audio } = this;
    const frameSamples = Math.round(FRAME_SECONDS * encoder.sampleRate);
    const frameCount = Math.floor(audio.length / frameSamples);
    if (frameCount === 0) return [];
    const ring = new SampleRing(arena, frameSamples, frameCount);
    const vad = new VoiceActivityDetector(arena, encoder.sampleRate, frameSamples, frameCount);
    const powers = Array.from({ length: frameCount }, (_, frame) => {
      const samples = audio.subarray(frame * frameSamples, (frame + 1) * frameSamples);
      ring.push(samples.byteOffset);
      vad.push(frame, samples.byteOffset);
      return samples.reduce((sum, sample) => sum + sample * sample, 0);
    });
    const changing = powers.map((power, frame) => (vad.isNonSpeech(frame, frame + 1) ? undefined : power));
    const spans = findSounds(changing, frameSamples / encoder.sampleRate).flatMap(cutIntoUnits);
    return copyVoices(encoder, ring, frameCount)(spans);
  }
}

/** `powers` has none for a frame that is known to be no speech. */
function findSounds(powers: readonly (number | undefined)[], frameSeconds: number): Span[] {
  const rising = powers.flatMap((power) => power ?? []).sort((a, b) => a - b);
  const margin = Math.floor(EXTREME_SHARE * rising.length);
  const threshold = Math.max(LEAST_RISE * rising[margin], rising[rising.length - 1 - margin] / SPEECH_RANGE);
  const sounds: { start: number; end: number }[] = [];
  for (const [frame, power = 0] of powers.entries()) {
    if (!(power > threshold)) continue;
    const [start, end] = [frame * frameSeconds, (frame + 1) * frameSeconds];
    const last = sounds.at(-1);
    if (last && start - last.end < LEAST_PAUSE_SECONDS) last.end = end;
    else sounds.push({ start, end });
  }
  return sounds.filter(({ start, end }) => end - start >= LEAST_SOUND_SECONDS);
}

function cutIntoUnits({ start, end }: Span): Span[] {
  const count = Math.max(1, Math.round((end - start) / UNIT_SECONDS));
  const seconds = (end - start) / count;
  return Array.from({ length: count }, (_, unit) => ({
    start: start + unit * seconds,
    end: start + (unit + 1) * seconds,
  }));
}

import { expect, it } from 'vitest';
import { VoiceActivityDetector } from '../../../engine/acoustic/vad.js';
import { Arena } from '../../../engine/memory/arena.js';
import { Heap } from '../../../engine/memory/heap.js';
import { join, noise, silence, tones } from '../../support/sounds.js';
import { SAMPLE_RATE } from '../../support/speech.js';

const FRAME_SAMPLES = 160;

function listen(samples: Float32Array) {
  const arena = new Arena(Heap.create(2 ** 17), { address: 0, bytes: 2 ** 17 });
  const detector = new VoiceActivityDetector(arena, SAMPLE_RATE, FRAME_SAMPLES, 1000);
  const buffer = arena.floats(FRAME_SAMPLES);
  const activeFrames: number[] = [];
  for (let frame = 0; (frame + 1) * FRAME_SAMPLES <= samples.length; frame++) {
    buffer.set(samples.subarray(frame * FRAME_SAMPLES, (frame + 1) * FRAME_SAMPLES));
    detector.push(frame, buffer.byteOffset);
    if (detector.inactiveFrames === 0) activeFrames.push(frame);
  }
  return { detector, activeFrames };
}

it.each([0.001, 0.5])(
  'notices the onset of a hiss at amplitude %d, and later calls all of it non-speech',
  (amplitude) => {
    const { detector, activeFrames } = listen(join(silence(1), noise(2, amplitude)));
    expect(activeFrames[0]).toBe(100);
    expect(activeFrames.at(-1)).toBeLessThan(160);
    expect(detector.isNonSpeech(100, 130)).toBe(true);
  },
);

it('follows formants that move under a strong, even fundamental', () => {
  const [pitch, formant] = [tones(3, 0.3, [200]), tones(3, 0.02, [1400])];
  const isVowel = (index: number) => index % 3200 < 1600;
  const syllables = pitch.map((sample, index) => sample + (isVowel(index) ? formant[index] : 0));
  expect(listen(join(silence(0.3), syllables)).detector.inactiveFrames).toBe(0);
  expect(listen(join(silence(0.3), pitch)).detector.isNonSpeech(100, 300)).toBe(true);
});

it('does not call a second of even voicing non-speech, since words can lie in it', () => {
  const { detector } = listen(join(silence(0.3), tones(1, 0.1, [220, 440, 1320]), silence(0.3)));
  expect(detector.isNonSpeech(60, 80)).toBe(false);
});

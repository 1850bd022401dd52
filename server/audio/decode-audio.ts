import { StreamError } from '../contract/errors.js';
import { AudioInput, type AudioSource, chunksOf } from './audio-input.js';
import { checkLayout, type Planes } from './decoder.js';
import { joinSamples } from './sample-formats.js';

/** Puts all of `audio` through `input`, and closes that however the loop is left. */
export async function* readSamples(audio: AudioSource, input: AudioInput): AsyncGenerator<Planes, void> {
  try {
    for await (const chunk of chunksOf(audio)) yield* input.write(chunk);
    yield* input.end();
  } finally {
    input.close();
  }
}

/** A whole recording in any container as mono samples in [-1, 1]. One that is cut off or damaged is refused. */
export async function decodeAudio(audio: AudioSource, sampleRate: number): Promise<Float32Array> {
  checkLayout({ sampleRate, channels: 1 }, 'The call', 'invalid_option');
  const input = new AudioInput({}, sampleRate, (code, message) => {
    if (code !== 'channels_cancel') throw new StreamError('invalid_audio', message);
  });
  const pieces: Float32Array[] = [];
  for await (const [samples] of readSamples(audio, input)) pieces.push(samples);
  return joinSamples(pieces);
}

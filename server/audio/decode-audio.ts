import { StreamError } from '../errors.js';
import { AudioInput, type AudioSource, chunksOf } from './audio-input.js';
import { checkLayout } from './decoder.js';

/** A whole WAV or FLAC recording as mono samples in [-1, 1]. One that is cut off or damaged is refused. */
export async function decodeAudio(audio: AudioSource, sampleRate: number): Promise<Float32Array> {
  checkLayout({ sampleRate, channels: 1 }, 'The call', 'invalid_option');
  const input = new AudioInput({}, sampleRate, (_code, message) => {
    throw new StreamError('invalid_audio', message);
  });
  const pieces: Float32Array[] = [];
  try {
    for await (const chunk of chunksOf(audio)) for await (const piece of input.write(chunk)) pieces.push(piece);
    for await (const piece of input.end()) pieces.push(piece);
  } finally {
    input.close();
  }
  return new Float32Array(await new Blob(pieces as Float32Array<ArrayBuffer>[]).arrayBuffer());
}

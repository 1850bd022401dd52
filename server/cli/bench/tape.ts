import { createReadStream } from 'node:fs';
import { decodeAudio } from '../../audio/decode-audio.js';
import { describeError } from '../terminal.js';

export const SAMPLE_RATE = 16_000;
export const CHUNK_MS = 100;
export const CHUNK_SAMPLES = (SAMPLE_RATE * CHUNK_MS) / 1000;

export interface Chunk {
  /** 16-bit samples. */
  readonly bytes: Uint8Array;
  readonly endsFile: boolean;
}

/** Recordings one after another, cut up beforehand so that playing them costs next to nothing. */
export type Tape = readonly Chunk[];

/** The last chunk is filled up with silence. */
export function cutIntoChunks(samples: Float32Array): Tape {
  const count = Math.ceil(samples.length / CHUNK_SAMPLES);
  const whole = new Int16Array(count * CHUNK_SAMPLES);
  for (let index = 0; index < samples.length; index++) {
    whole[index] = Math.max(-32_768, Math.min(32_767, Math.round(samples[index] * 32_768)));
  }
  const chunkBytes = CHUNK_SAMPLES * whole.BYTES_PER_ELEMENT;
  return Array.from({ length: count }, (_, index) => ({
    bytes: new Uint8Array(whole.buffer, index * chunkBytes, chunkBytes),
    endsFile: index === count - 1,
  }));
}

export async function loadTape(files: readonly string[]): Promise<Tape> {
  const recordings: Tape[] = [];
  for (const file of files) {
    const samples = await decodeAudio(createReadStream(file), SAMPLE_RATE).catch((error) => {
      const cause = error.code === 'EISDIR' ? 'It is a folder. Name the files in it.' : describeError(error);
      throw new Error(`${file}: ${cause}`);
    });
    if (samples.length === 0) throw new Error(`${file}: The file holds no audio.`);
    recordings.push(cutIntoChunks(samples));
  }
  return recordings.flat();
}

export function chunksIn(seconds: number): number {
  return Math.round((1000 * seconds) / CHUNK_MS);
}

/** `seconds` of the looped tape for the `index`th of `players`, who start at evenly spread places. */
export function excerpt(tape: Tape, seconds: number, index = 0, players = 1): Tape {
  const first = Math.floor((index * tape.length) / players);
  return Array.from({ length: chunksIn(seconds) }, (_, offset) => tape[(first + offset) % tape.length]);
}

import { readFileSync } from 'node:fs';
import { type AudioFormat, AudioInput } from '../../../server/audio/audio-input.js';
import { f32le } from '../support/bytes.js';

export function fixture(name: string): Buffer {
  return readFileSync(new URL(`../../fixtures/audio/${name}`, import.meta.url));
}

export async function decode(steps: (Uint8Array | 'flush')[], format: AudioFormat = {}, sampleRate = 16_000) {
  const warnings: string[] = [];
  const advice: string[] = [];
  const samples: number[] = [];
  const input = new AudioInput(format, sampleRate, (code, message) => {
    warnings.push(code);
    advice.push(message);
  });
  const planes: number[][] = [samples];
  const take = async (pieces: AsyncIterable<readonly Float32Array[]>) => {
    for await (const piece of pieces) {
      for (const [channel, plane] of piece.entries()) {
        planes[channel] ??= [];
        for (const sample of plane) planes[channel].push(sample);
      }
    }
  };
  try {
    for (const step of steps) await take(step === 'flush' ? input.flush() : input.write(step));
    const countBeforeEnd = samples.length;
    await take(input.end());
    return { samples, planes, warnings, advice, countBeforeEnd };
  } finally {
    input.close();
  }
}

export function fingerprint({ samples, warnings }: Awaited<ReturnType<typeof decode>>): string {
  return `${warnings} ${f32le(samples).toString('base64')}`;
}

/** 1 for the same wave at any level, and far less if it is early or late by even a millisecond. */
export function correlation(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let [product, leftEnergy, rightEnergy] = [0, 0, 0];
  for (let index = 0; index < Math.min(left.length, right.length); index++) {
    product += left[index] * right[index];
    leftEnergy += left[index] ** 2;
    rightEnergy += right[index] ** 2;
  }
  return product / Math.sqrt(leftEnergy * rightEnergy);
}

/** Thirteen seconds, with the sound at `startSeconds`. */
export function placed(samples: Float32Array, startSeconds: number, gain = 1): Float32Array {
  const start = Math.round(16_000 * startSeconds);
  const track = new Float32Array(13 * 16_000);
  track.set(
    samples.subarray(0, track.length - start).map((sample) => gain * sample + 0),
    start,
  );
  return track;
}

export function summed(...tracks: Float32Array[]): Float32Array {
  return tracks.reduce((sum, track) => sum.map((sample, index) => sample + track[index]));
}

export function id3Tag(bodyBytes: number): Buffer {
  return Buffer.concat([
    Buffer.from('ID3'),
    Buffer.of(4, 0, 0, 0, 0, bodyBytes >> 7, bodyBytes & 127),
    Buffer.alloc(bodyBytes, 0xff),
  ]);
}

export function withFlippedByte(bytes: Buffer, offset: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[offset] ^= 0x10;
  return copy;
}

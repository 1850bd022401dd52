import { decodeAudio } from '../server/index.js';
import { MU_LAW, wavOf } from './wav.js';

const SAMPLE_RATE = 8000;

/** G.711: a sign, a 3-bit exponent and a 4-bit mantissa, all inverted. */
export function toMuLaw(sample: number): number {
  const magnitude = Math.min(Math.round(Math.abs(sample) * 32_768), 32_635) + 0x84;
  const exponent = 24 - Math.clz32(magnitude);
  return ~((sample < 0 ? 0x80 : 0) | (exponent << 4) | ((magnitude >> (exponent + 3)) & 0xf)) & 0xff;
}

/** A WAV or FLAC file as an 8 kHz mu-law WAV file. */
export async function overTelephone(file: Uint8Array): Promise<Uint8Array> {
  const samples = await decodeAudio(file, SAMPLE_RATE);
  return new Uint8Array(await wavOf(Uint8Array.from(samples, toMuLaw), SAMPLE_RATE, MU_LAW).arrayBuffer());
}

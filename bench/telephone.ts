import { decodeAudio } from '../server/index.js';

const SAMPLE_RATE = 8000;
const MU_LAW_FORMAT = 7;
const HEADER_BYTES = 44;

/** G.711: a sign, a 3-bit exponent and a 4-bit mantissa, all inverted. */
export function toMuLaw(sample: number): number {
  const magnitude = Math.min(Math.round(Math.abs(sample) * 32_768), 32_635) + 0x84;
  const exponent = 24 - Math.clz32(magnitude);
  return ~((sample < 0 ? 0x80 : 0) | (exponent << 4) | ((magnitude >> (exponent + 3)) & 0xf)) & 0xff;
}

/** A WAV or FLAC file as an 8 kHz mu-law WAV file. */
export async function overTelephone(file: Uint8Array): Promise<Uint8Array> {
  const samples = await decodeAudio(file, SAMPLE_RATE);
  const wav = Buffer.alloc(HEADER_BYTES + samples.length);
  wav.write('RIFF....WAVEfmt ....................data');
  const [formatBytes, channels, frameBytes, bits] = [16, 1, 1, 8];
  wav.writeUInt32LE(wav.length - 8, 4);
  const format = [formatBytes, MU_LAW_FORMAT | (channels << 16), SAMPLE_RATE, SAMPLE_RATE, frameBytes | (bits << 16)];
  for (const [index, field] of format.entries()) wav.writeUInt32LE(field, 16 + 4 * index);
  wav.writeUInt32LE(samples.length, HEADER_BYTES - 4);
  wav.set(samples.map(toMuLaw), HEADER_BYTES);
  return wav;
}

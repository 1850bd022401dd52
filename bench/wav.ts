export const PCM = { tag: 1, bits: 16 };
export const MU_LAW = { tag: 7, bits: 8 };

/** A mono WAV file. */
export function wavOf(samples: Uint8Array<ArrayBuffer>, sampleRate: number, { tag, bits }: typeof PCM): Blob {
  const fields = (...values: number[]): Uint32Array<ArrayBuffer> => Uint32Array.from(values);
  const format = fields(16, tag | (1 << 16), sampleRate, (sampleRate * bits) / 8, (bits / 8) | (bits << 16));
  return new Blob(['RIFF', fields(36 + samples.length), 'WAVEfmt ', format, 'data', fields(samples.length), samples]);
}

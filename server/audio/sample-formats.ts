/** How one sample is stored. `read` scales it so that full scale is 1. */
export interface SampleFormat {
  readonly bytes: number;
  read(view: DataView, offset: number): number;
}

// G.711 stores a sign bit, a 3-bit exponent and a 4-bit mantissa; some bits are inverted for the line's sake.
function expandMulaw(byte: number): number {
  const code = byte ^ 0xff;
  const bias = 0x84;
  const magnitude = ((((code & 0x0f) << 3) + bias) << ((code >> 4) & 7)) - bias;
  return code & 0x80 ? 0 - magnitude : magnitude;
}

function expandAlaw(byte: number): number {
  const code = byte ^ 0x55;
  const exponent = (code >> 4) & 7;
  const mantissa = ((code & 0x0f) << 4) + 8;
  const magnitude = exponent === 0 ? mantissa : (mantissa + 0x100) << (exponent - 1);
  return code & 0x80 ? magnitude : -magnitude;
}

export const SAMPLE_FORMATS = {
  u8: { bytes: 1, read: (view, offset) => (view.getUint8(offset) - 128) / 2 ** 7 },
  s16le: { bytes: 2, read: (view, offset) => view.getInt16(offset, true) / 2 ** 15 },
  s24le: {
    bytes: 3,
    read: (view, offset) => ((view.getInt8(offset + 2) << 16) | view.getUint16(offset, true)) / 2 ** 23,
  },
  s32le: { bytes: 4, read: (view, offset) => view.getInt32(offset, true) / 2 ** 31 },
  f32le: { bytes: 4, read: (view, offset) => view.getFloat32(offset, true) },
  f64le: { bytes: 8, read: (view, offset) => view.getFloat64(offset, true) },
  mulaw: { bytes: 1, read: (view, offset) => expandMulaw(view.getUint8(offset)) / 2 ** 15 },
  alaw: { bytes: 1, read: (view, offset) => expandAlaw(view.getUint8(offset)) / 2 ** 15 },
} as const satisfies Record<string, SampleFormat>;

/**
 * So many bits in four bytes, for one stream. ALSA puts them at the low end, and others at the high end, which shows
 * with the first sample that has more above its bits than a sign or zeros.
 */
export function paddedFormat(bits: number): SampleFormat {
  let shift = 32 - bits;
  const read = (view: DataView, offset: number): number => {
    const word = view.getInt32(offset, true);
    if (word >> bits !== 0 && word >> (bits - 1) !== -1) shift = 0;
    return (word << shift) / 2 ** 31;
  };
  return { bytes: 4, read };
}

export function clip(sample: number): number {
  return Math.max(-1, Math.min(1, sample));
}

/** In place. NaN becomes 0. */
export function clipAll(samples: Float32Array): Float32Array {
  for (let index = 0; index < samples.length; index++) {
    if (!(Math.abs(samples[index]) <= 1)) samples[index] = clip(samples[index]) || 0;
  }
  return samples;
}

export function joinSamples(pieces: readonly Float32Array[]): Float32Array<ArrayBuffer> {
  const joined = new Float32Array(pieces.reduce((count, piece) => count + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

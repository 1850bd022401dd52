/** Builds the audio that tests send. */

export function s16le(samples: ArrayLike<number>): Buffer {
  return Buffer.from(Int16Array.from(samples, (sample) => Math.round(sample * 32_767)).buffer);
}

export function f32le(samples: ArrayLike<number>): Buffer {
  return Buffer.from(Float32Array.from(samples).buffer);
}

export function riffChunk(id: string, body: Uint8Array, statedBytes = body.length): Buffer {
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(statedBytes, 4);
  return Buffer.concat([header, body, Buffer.alloc(statedBytes === body.length ? body.length % 2 : 0)]);
}

export function formatChunk({
  tag = 1,
  bits = 16,
  channels = 1,
  sampleRate = 16_000,
  extensible = false,
} = {}): Buffer {
  const body = Buffer.alloc(extensible ? 40 : 16);
  body.writeUInt16LE(extensible ? 0xfffe : tag, 0);
  body.writeUInt16LE(channels, 2);
  body.writeUInt32LE(sampleRate, 4);
  body.writeUInt32LE((sampleRate * channels * bits) / 8, 8);
  body.writeUInt16LE((channels * bits) / 8, 12);
  body.writeUInt16LE(bits, 14);
  if (extensible) body.writeUInt16LE(tag, 24);
  return riffChunk('fmt ', body);
}

export function riff(...chunks: Uint8Array[]): Buffer {
  return riffChunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));
}

export function wav(data: Uint8Array, format?: Parameters<typeof formatChunk>[0]): Buffer {
  return riff(formatChunk(format), riffChunk('data', data));
}

/** Pieces of the given sizes, in turn and over again. */
export function cut(bytes: Uint8Array, sizes: readonly number[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let start = 0; start < bytes.length; start += pieces[pieces.length - 1].length) {
    pieces.push(bytes.subarray(start, start + sizes[pieces.length % sizes.length]));
  }
  return pieces;
}

/** 16 kHz audio at 48 kHz in two channels, by holding each sample. */
export function asStereo48k(samples: Float32Array): Float32Array {
  return Float32Array.from({ length: samples.length * 6 }, (_, index) => samples[Math.floor(index / 6)]);
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect } from 'vitest';
import type { SourceFolder } from '../../../engine/model/readers/sphinx-model.js';
import type { NgramModel, SourceFile, Warn } from '../../../engine/model/sources.js';

/** Where the build leaves the real model's source files. */
export const SOURCES = fileURLToPath(new URL('../../../.cache/sphinx/', import.meta.url));

export const ignoreWarnings: Warn = () => {};

export function file(name: string, content: string | Uint8Array): SourceFile {
  return { name, bytes: typeof content === 'string' ? Buffer.from(content) : content };
}

export function loadFile(path: string): SourceFile {
  return file(path, readFileSync(path));
}

export function loadFolder(path: string): SourceFolder {
  return { name: path, files: readdirSync(path).map((name) => loadFile(join(path, name))) };
}

/** Matches a `ModelError` that names the file and says these words. */
export function faultIn(fileName: string, words: string): object {
  return { name: 'ModelError', file: fileName, message: expect.stringContaining(words) };
}

/** What a call throws, or `undefined`. */
export async function errorOf(call: () => unknown): Promise<unknown> {
  try {
    await call();
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Copies of the bytes with a few changed, among those from `start` on. */
export function damaged(bytes: Uint8Array, start = 0): fc.Arbitrary<Uint8Array> {
  const position = fc.noBias(fc.integer({ min: start, max: bytes.length - 1 }));
  const value = fc.oneof(fc.constantFrom(0, 0x7f, 0xff), fc.nat(255));
  return fc.array(fc.tuple(position, value), { minLength: 1, maxLength: 3 }).map((changes) => {
    const copy = new Uint8Array(bytes);
    for (const [index, byte] of changes) copy[index] = byte;
    return copy;
  });
}

/** Each n-gram's words, with its probability and back-off as logarithms in base 10. */
export function listNgrams(model: NgramModel): Map<string, [number, number]> {
  const ngrams = new Map<string, [number, number]>();
  for (const [slot, { words, logProbs, backoffs }] of [model.unigrams, model.bigrams, model.trigrams].entries()) {
    const order = slot + 1;
    logProbs.forEach((logProb, index) => {
      const text = Array.from(words.subarray(index * order, (index + 1) * order), (word) => model.vocabulary[word]);
      ngrams.set(text.join(' '), [logProb / Math.LN10, backoffs[index] / Math.LN10]);
    });
  }
  return ngrams;
}

/** Writes the numbers of a binary file in one byte order. */
export class Packer {
  constructor(private readonly isLittleEndian = true) {}

  u16(...values: number[]): Buffer {
    const bytes = Buffer.from(Uint16Array.from(values).buffer);
    return this.isLittleEndian ? bytes : bytes.swap16();
  }

  u32(...values: number[]): Buffer {
    const bytes = Buffer.from(Uint32Array.from(values).buffer);
    return this.isLittleEndian ? bytes : bytes.swap32();
  }

  f32(...values: number[]): Buffer {
    return this.u32(...new Uint32Array(Float32Array.from(values).buffer));
  }
}

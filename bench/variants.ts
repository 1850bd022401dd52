import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Quality } from '../engine/decoders/qualities.js';
import { QUALITIES } from '../engine/decoders/qualities.js';

export interface Variant {
  readonly model: string;
  readonly quality: Quality;
}

/** Every kind of search there is. */
export const VARIANT_NAMES = ['neural:best', 'neural:balanced', 'neural:fast', 'sphinx'];

/** A model's name or path, and optionally a colon and a quality. */
export function parseVariant(name: string): Variant {
  const quality = QUALITIES.find((candidate) => name.endsWith(`:${candidate}`));
  return quality ? { model: name.slice(0, name.lastIndexOf(':')), quality } : { model: name, quality: 'best' };
}

/** The speech that every checkout has. This runs from dist/bench. */
export function sampleFiles(): string[] {
  const folder = fileURLToPath(new URL('../../test/fixtures/speech/', import.meta.url));
  const names = readdirSync(folder).filter((name) => /^austen.*\.flac$/.test(name));
  return names.sort().map((name) => join(folder, name));
}

import { open, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import zlib from 'node:zlib';
import { borrowedChecksum, HEADER, headerField, verifyBundle, verifyHeader } from '../../engine/model/bundle.js';
import { ModelError } from '../../engine/model/errors.js';
import { naming } from './file-errors.js';

const BUILT_IN_MODELS = ['neural', 'sphinx'];
export const DEFAULT_MODEL = 'neural';
export const SPEAKER_BUNDLE_PATH = builtInPath('speakers');
/** What is left of the 2 GiB that addresses can reach must hold the workers and sessions. */
const MAX_BUNDLE_BYTES = 1.5 * 2 ** 30;

function builtInPath(name: string): string {
  return fileURLToPath(new URL(`../../models/${name}.backpass`, import.meta.url));
}

/** `model` is the name of a built-in model, or else a path already. */
export function bundlePath(model: string = DEFAULT_MODEL): string {
  return BUILT_IN_MODELS.includes(model) ? builtInPath(model) : model;
}

/** All that a runtime loads for a model, its own bundle first. */
export function bundlesOf(model: string = DEFAULT_MODEL): string[] {
  return [model, SPEAKER_BUNDLE_PATH];
}

/** Reads a bundle straight into the room that `allocate` makes for it, and verifies it there. */
export async function loadBundle(
  model: string | undefined,
  allocate: (bytes: number) => Uint8Array,
): Promise<Uint8Array> {
  const path = bundlePath(model);
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) throw new ModelError(path, missingBundleFault(path === model && path !== SPEAKER_BUNDLE_PATH));
  const header = await readInto(new Uint8Array(HEADER.bytes), path, 0);
  verifyHeader(path, header);
  const borrowedBytes = headerField(header, HEADER.borrowedBytes);
  if (found.size + borrowedBytes > MAX_BUNDLE_BYTES) throw new ModelError(path, 'a bundle may take at most 1.5 GiB.');
  const bytes = allocate(found.size + borrowedBytes);
  const ownStart = HEADER.bytes + borrowedBytes;
  bytes.set(header);
  await readInto(bytes.subarray(ownStart), path, HEADER.bytes);
  if (borrowedBytes > 0) await readInto(bytes.subarray(HEADER.bytes, ownStart), bundlePath(), HEADER.bytes);
  try {
    // Many times quicker than the engine's own checksum, but absent before Node 20.15.
    verifyBundle(path, bytes, zlib.crc32);
  } catch (error) {
    throw lacksItsWords(bytes) ? new ModelError(path, otherWordsFault()) : error;
  }
  return bytes;
}

/** Returns the part of `bytes` that the file had enough for. */
async function readInto(bytes: Uint8Array, path: string, start: number): Promise<Uint8Array> {
  const file = await naming(path, open(path));
  let filled = 0;
  try {
    for (let read = 1; read > 0 && filled < bytes.length; filled += read) {
      read = (await naming(path, file.read(bytes, filled, bytes.length - filled, start + filled))).bytesRead;
    }
  } finally {
    await file.close();
  }
  return bytes.subarray(0, filled);
}

function lacksItsWords(bytes: Uint8Array): boolean {
  const expected = headerField(bytes, HEADER.borrowedChecksum);
  const borrows = expected !== 0 && headerField(bytes, HEADER.borrowedBytes) > 0;
  return borrows && borrowedChecksum(bytes, zlib.crc32) !== expected;
}

function missingBundleFault(isUsersPath: boolean): string {
  if (!isUsersPath) return 'this built-in model has not been built. Run `npm run build`.';
  return `no such bundle file. Give the path of one, or a built-in model: ${BUILT_IN_MODELS.join(' or ')}.`;
}

function otherWordsFault(): string {
  return (
    `it shares its words with ${bundlePath()}, which is damaged or of another release. ` +
    'Give a built-in model by its name, or install Backpass again.'
  );
}

/** From the name or path that a user gives to the bundles that it stands for. */
import { access, constants, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { borrowedChecksum, HEADER, headerField, verifyBundle, verifyHeader } from '../../engine/model/bundle.js';
import { ModelError } from '../../engine/model/errors.js';
import { crc32, isFile, peekManifest, readInto } from './bundle-file.js';
import { naming } from './file-errors.js';
import { HUB_MODELS, type HubModel, hubModel } from './hub-models.js';
import { cachedPath } from './model-cache.js';
import { pull } from './pull/pull.js';

export const BUILT_IN_MODELS = ['neural', 'sphinx'];
export const DEFAULT_MODEL = 'neural';
export const SPEAKER_BUNDLE_PATH = builtInPath('speakers');
export const LANGUAGE_BUNDLE_PATH = builtInPath('languages');
/** What is left of the memory that addresses can reach must hold the other bundles, the workers and the sessions. */
const MAX_BUNDLE_BYTES = 1.5 * 2 ** 30;

type Allocate = (bytes: number) => Uint8Array;

function builtInPath(name: string): string {
  return fileURLToPath(new URL(`../../models/${name}.backpass`, import.meta.url));
}

/** `model` is the name of a built-in model or of one from the hub, or else a path already. */
export function bundlePath(model: string = DEFAULT_MODEL): string {
  const pulled = hubModel(model);
  if (pulled) return cachedPath(pulled);
  return BUILT_IN_MODELS.includes(model) ? builtInPath(model) : model;
}

/** The bundle that has a model's words, and the transducer that serves beside it, if any. One of them is `model`. */
export async function partsOf(model: string = DEFAULT_MODEL): Promise<{ words: string; transducer?: string }> {
  if (BUILT_IN_MODELS.includes(model)) return { words: model };
  if (hubModel(model)) return { words: DEFAULT_MODEL, transducer: model };
  if (!(await isFile(model))) return { words: model };
  const { family, servedWith } = await peekManifest<{ family: string; servedWith: string }>(model);
  if (family === 'transducer') return { words: DEFAULT_MODEL, transducer: model };
  if (servedWith === undefined || hubModel(servedWith)) return { words: model, transducer: servedWith };
  throw new ModelError(model, `it is served with ${JSON.stringify(servedWith)}, which this release does not know.`);
}

/** All that a runtime loads for a model, the bundle with its words first. Each is for `loadBundle`. */
export async function bundlesOf(model: string = DEFAULT_MODEL): Promise<string[]> {
  const { words, transducer } = await partsOf(model);
  return [words, ...(transducer ? [transducer, LANGUAGE_BUNDLE_PATH] : []), SPEAKER_BUNDLE_PATH];
}

/** Reads a bundle straight into the room that `allocate` makes for it, and verifies it there. One from the hub may be pulled first. */
export async function loadBundle(model: string | undefined, allocate: Allocate): Promise<Uint8Array> {
  const pulled = hubModel(model);
  if (pulled) return loadPulled(pulled, allocate);
  const path = bundlePath(model);
  if (!(await isFile(path))) {
    throw new ModelError(
      path,
      missingBundleFault(path === model && ![SPEAKER_BUNDLE_PATH, LANGUAGE_BUNDLE_PATH].includes(path)),
    );
  }
  return readBundle(path, allocate);
}

/** Does nothing for a model that is not from the hub. */
export async function pullIfAbsent(name: string | undefined): Promise<void> {
  const model = hubModel(name);
  if (model && !(await isFile(cachedPath(model)))) await pull(model);
}

async function loadPulled(model: HubModel, allocate: Allocate): Promise<Uint8Array> {
  const path = cachedPath(model);
  await pullIfAbsent(model.name);
  // So that a file which may not be read is not called damaged.
  await naming(path, access(path, constants.R_OK));
  try {
    return await readBundle(path, allocate);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    throw new ModelError(path, `it is damaged. Run \`backpass model pull ${model.name}\`, which replaces it.`);
  }
}

async function readBundle(path: string, allocate: Allocate): Promise<Uint8Array> {
  const header = await readInto(new Uint8Array(HEADER.bytes), path, 0);
  verifyHeader(path, header);
  const borrowedBytes = headerField(header, HEADER.borrowedBytes);
  const size = (await stat(path)).size + borrowedBytes;
  if (size > MAX_BUNDLE_BYTES) throw new ModelError(path, 'a bundle may take at most 1.5 GiB.');
  const bytes = allocate(size);
  const ownStart = HEADER.bytes + borrowedBytes;
  bytes.set(header);
  let checksum = crc32(header.subarray(HEADER.totalBytes));
  const check = (piece: Uint8Array): void => {
    checksum = crc32(piece, checksum);
  };
  await readInto(bytes.subarray(HEADER.bytes, ownStart), bundlePath(), HEADER.bytes, check);
  await readInto(bytes.subarray(ownStart), path, HEADER.bytes, check);
  try {
    verifyBundle(path, bytes, () => checksum);
  } catch (error) {
    throw lacksItsWords(bytes) ? new ModelError(path, otherWordsFault()) : error;
  }
  return bytes;
}

function lacksItsWords(bytes: Uint8Array): boolean {
  const expected = headerField(bytes, HEADER.borrowedChecksum);
  const borrows = expected !== 0 && headerField(bytes, HEADER.borrowedBytes) > 0;
  return borrows && borrowedChecksum(bytes, crc32) !== expected;
}

function missingBundleFault(isUsersPath: boolean): string {
  if (!isUsersPath) return 'this built-in model has not been built. Run `npm run build`.';
  const names = [...BUILT_IN_MODELS, ...HUB_MODELS.map(({ name }) => name)];
  return `no such bundle file. Give the path of one, or a model's name: ${names.join(', ')}.`;
}

function otherWordsFault(): string {
  return (
    `it shares its words with ${bundlePath()}, which is damaged or of another release. ` +
    'Give a built-in model by its name, or install Backpass again.'
  );
}

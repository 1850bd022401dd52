import { mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import zlib from 'node:zlib';
import { FORMAT_VERSION, openBundle, verifyBundle } from '../../engine/model/bundle.js';
import { compileSphinxBundle } from '../../engine/model/compile.js';
import type { Manifest } from '../../engine/model/manifest.js';
import { ModelError, type SourceFile, type Warn } from '../../engine/model/sources.js';

const BUILT_IN_MODELS = ['neural', 'sphinx'];
export const DEFAULT_MODEL = 'neural';
/** What is left of the 2 GiB that addresses can reach must hold the workers and sessions. */
const MAX_BUNDLE_BYTES = 1.5 * 2 ** 30;

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'no such file or folder.',
  EACCES: 'permission denied.',
  EISDIR: 'it is a folder, and a file is needed.',
  ENOTDIR: 'it is a file, or lies below one, and a folder is needed.',
};

export interface ModelInfo {
  readonly name: string;
  readonly path: string;
  readonly family: string;
  readonly formatVersion: number;
  readonly bytes: number;
  readonly sampleRate: number;
  readonly framePeriodMs: number;
  readonly phones: number;
  readonly tiedStates: number;
  readonly words: number;
  readonly pronunciations: number;
  readonly trees: number;
  readonly bigrams: number;
  readonly trigrams: number;
}

/** `model` is the name of a built-in model, or else a path already. */
export function bundlePath(model: string = DEFAULT_MODEL): string {
  if (!BUILT_IN_MODELS.includes(model)) return model;
  return fileURLToPath(new URL(`../../models/${model}.backpass`, import.meta.url));
}

/** Reads a bundle straight into the room that `allocate` makes for it, and verifies it there. */
export async function loadBundle(
  model: string | undefined,
  allocate: (bytes: number) => Uint8Array,
): Promise<Uint8Array> {
  const path = bundlePath(model);
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) throw new ModelError(path, missingBundleFault(path === model));
  if (found.size > MAX_BUNDLE_BYTES) throw new ModelError(path, 'a bundle may take at most 1.5 GiB.');
  const bytes = allocate(found.size);
  const file = await naming(path, open(path));
  try {
    for (let filled = 0, read = 1; read > 0 && filled < bytes.length; filled += read) {
      read = (await naming(path, file.read(bytes, filled, bytes.length - filled, filled))).bytesRead;
    }
  } finally {
    await file.close();
  }
  // Many times quicker than the engine's own checksum, but absent before Node 20.15.
  verifyBundle(path, bytes, zlib.crc32);
  return bytes;
}

export async function readModelInfo(model?: string): Promise<ModelInfo> {
  const bytes = await loadBundle(model, (size) => new Uint8Array(size));
  const { name, family, sampleRate, framePeriodMs, tiedStateCount, phones, lexicon, language } =
    openBundle<Manifest>(bytes).manifest;
  return {
    name,
    path: bundlePath(model),
    family,
    formatVersion: FORMAT_VERSION,
    bytes: bytes.length,
    sampleRate,
    framePeriodMs,
    phones: phones.names.length,
    tiedStates: tiedStateCount,
    words: lexicon.wordCount,
    pronunciations: lexicon.firstFiller,
    trees: lexicon.treeCount,
    bigrams: language.bigramCount,
    trigrams: language.trigramCount,
  };
}

export async function compileSphinxFiles(
  sources: { name: string; acousticFolder: string; dictionary: string; languageModel: string },
  warn: Warn,
): Promise<Uint8Array> {
  return compileSphinxBundle(
    {
      name: sources.name,
      acousticFolder: { name: sources.acousticFolder, files: await readFolder(sources.acousticFolder) },
      dictionary: await readSource(sources.dictionary),
      languageModel: await readSource(sources.languageModel),
    },
    warn,
  );
}

export async function readSource(path: string): Promise<SourceFile> {
  return { name: path, bytes: await naming(path, readFile(path)) };
}

/** A server that starts meanwhile sees the old bundle or the new one, never half of it. */
export async function saveBundle(bundle: Uint8Array, path: string): Promise<void> {
  const draft = `${path}.${process.pid}.part`;
  try {
    await naming(dirname(path), mkdir(dirname(path), { recursive: true }));
    await naming(path, writeFile(draft, bundle));
    await naming(path, rename(draft, path));
  } finally {
    await rm(draft, { force: true }).catch(() => {});
  }
}

export async function readFolder(folder: string): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const name of await naming(folder, readdir(folder))) {
    const path = join(folder, name);
    if ((await naming(path, stat(path))).isFile()) files.push(await readSource(path));
  }
  return files;
}

function missingBundleFault(isUsersPath: boolean): string {
  if (!isUsersPath) return 'this built-in model has not been built. Run `npm run build`.';
  return `no such bundle file. Give the path of one, or a built-in model: ${BUILT_IN_MODELS.join(' or ')}.`;
}

async function naming<Result>(path: string, operation: Promise<Result>): Promise<Result> {
  try {
    return await operation;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new ModelError(path, FILE_FAULTS[code] ?? message);
  }
}

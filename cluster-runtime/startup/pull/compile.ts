/** Turns a model's files into its bundle while they arrive, with one part of the weights in memory at a time. */
import { createSHA256, type IHasher } from 'hash-wasm';
import { planTransducer } from '../../../engine/compiler/transducer/bundle.js';
import { ModelError } from '../../../engine/model/errors.js';
import type { SourceFile } from '../../../engine/text/source-file.js';
import type { HubFile, HubModel } from '../hub-models.js';
import type { Draft } from './draft.js';
import { HashedReader } from './hashed-reader.js';
import { PullError } from './pull-error.js';
import type { Source } from './source.js';

/** A safetensors file starts with the length of its header, in this many bytes. */
const LENGTH_BYTES = 8;
const MAX_HEADER_BYTES = 16 * 2 ** 20;

/** Enough to go on after a part without the bytes before it. Arrays are in base 64. */
export interface Progress {
  readonly position: number;
  readonly header: string;
  readonly hashState: string;
}

export async function compileInto(
  draft: Draft<Progress>,
  model: HubModel,
  source: Source,
  onProgress: (weightBytes: number) => void,
): Promise<void> {
  const { files, name } = model;
  const config = await readWhole(source, files.config);
  const tokenizer = await readWhole(source, files.tokenizer);
  const hash = await createSHA256();
  const { resumed } = draft;
  if (resumed) hash.load(Buffer.from(resumed.hashState, 'base64'));
  const position = resumed?.position ?? 0;
  const reader = new HashedReader(source.read(files.weights, position), hash, position, onProgress);
  try {
    const header = resumed ? Buffer.from(resumed.header, 'base64') : await readHeader(reader, files.weights);
    const plan = planTransducer({ name, config, tokenizer, weights: { name: files.weights.path, bytes: header } });
    if (plan.parts.some(({ end }) => end > files.weights.bytes)) throw badHeader(files.weights);
    if (!resumed) await draft.append(plan.sections);
    const room = new Uint8Array(Math.max(...plan.parts.map(({ start, end }) => end - start)));
    for (const { start, end, compile } of plan.parts.filter((part) => part.start >= position)) {
      await draft.append(compile(await reader.take(start, room.subarray(0, end - start))));
      await draft.save({ position: end, header: header.toString('base64'), hashState: stateOf(hash) });
    }
    await verify(reader, source, files.weights);
    await draft.finish(plan.manifest);
  } catch (error) {
    // The pinned weights compile, so others have arrived.
    const fault = error instanceof ModelError ? notPinned(source, files.weights, error.message) : error;
    if (fault instanceof PullError && fault.fault === 'wrong') await draft.discard();
    throw fault;
  } finally {
    await reader.close();
  }
}

async function readWhole(source: Source, file: HubFile): Promise<SourceFile> {
  const reader = new HashedReader(source.read(file, 0), await createSHA256(), 0);
  try {
    const bytes = await reader.take(0, new Uint8Array(file.bytes));
    await verify(reader, source, file);
    return { name: file.path, bytes };
  } finally {
    await reader.close();
  }
}

async function readHeader(reader: HashedReader, file: HubFile): Promise<Buffer> {
  const start = Buffer.from(await reader.take(0, new Uint8Array(LENGTH_BYTES)));
  const length = start.readUint32LE();
  if (length > Math.min(MAX_HEADER_BYTES, file.bytes - LENGTH_BYTES)) throw badHeader(file);
  return Buffer.concat([start, await reader.take(LENGTH_BYTES, new Uint8Array(length))]);
}

async function verify(reader: HashedReader, source: Source, file: HubFile): Promise<void> {
  const found = await reader.digest(file.bytes);
  if (found !== file.sha256) throw notPinned(source, file, `its SHA-256 is ${found} instead of ${file.sha256}`);
}

function stateOf(hash: IHasher): string {
  return Buffer.from(hash.save()).toString('base64');
}

function badHeader({ path }: HubFile): ModelError {
  return new ModelError(path, 'its header reaches past its end');
}

function notPinned(source: Source, { path }: HubFile, evidence: string): PullError {
  const cure = 'Nothing of it was kept. Try again, or from another source.';
  return new PullError('wrong', `${path} from ${source.name} is damaged or of another revision: ${evidence}. ${cure}`);
}

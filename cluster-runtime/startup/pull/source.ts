import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ModelError } from '../../../engine/model/errors.js';
import { naming } from '../file-errors.js';
import type { HubFile, HubModel } from '../hub-models.js';

/** Where a model's files come from. */
export interface Source {
  /** For messages. */
  readonly name: string;
  /** All of the file from `start` on. */
  read(file: HubFile, start: number): AsyncGenerator<Uint8Array, void>;
}

const READ_BYTES = 2 ** 20;

/** A copy of the hub's files. One of the wrong size is refused before any work is done. */
export async function openFolder(folder: string, model: HubModel): Promise<Source> {
  for (const file of Object.values(model.files)) {
    const path = join(folder, file.path);
    const { size } = await naming(path, stat(path));
    if (size === file.bytes) continue;
    const origin = `${model.repository} at revision ${model.revision}`;
    throw new ModelError(path, `it has ${size} bytes instead of ${file.bytes}. Copy it again from ${origin}.`);
  }
  return {
    name: folder,
    async *read(file, start) {
      yield* createReadStream(join(folder, file.path), { start, highWaterMark: READ_BYTES });
    },
  };
}

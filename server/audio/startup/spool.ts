import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StreamError } from '../../contract/errors.js';
import { ByteQueue } from '../byte-queue.js';

/** Most headers fit, so what streams needs no disk. */
const MAX_HELD_BYTES = 2 ** 20;
const READ_BYTES = 2 ** 16;
/** Windows cannot open a file by its descriptor, so there it keeps its name until it is closed. */
const NEEDS_NAME = process.platform === 'win32';

/** A file for a child process, which must get the `descriptor` as its number 3. */
export interface SharedFile {
  readonly descriptor: number;
  readonly path: string;
}

/** Bytes that wait in a temporary file. It has no name, so nothing is left of it however the process ends. */
export class Spool {
  length = 0;
  private held = new ByteQueue();
  private file?: SharedFile;

  append(bytes: Uint8Array): void {
    this.length += bytes.length;
    this.held.push(bytes);
    if (this.held.length > MAX_HELD_BYTES) this.save();
  }

  /** Writes all of it out. */
  save(): SharedFile {
    try {
      this.file ??= createFile();
      writeFileSync(this.file.descriptor, this.held.take());
      return this.file;
    } catch (error) {
      const fault = `The recording has to wait in a temporary file, which cannot be written (${(error as NodeJS.ErrnoException).code}).`;
      throw new StreamError('internal_error', `${fault} Make room, or point TMPDIR at a folder that has some.`);
    }
  }

  *read(): Generator<Uint8Array> {
    for (let position = 0; this.file && position < this.length - this.held.length; ) {
      const bytes = new Uint8Array(READ_BYTES);
      const count = readSync(this.file.descriptor, bytes, 0, READ_BYTES, position);
      if (count === 0) throw new Error('The spool is cut off.');
      position += count;
      yield bytes.subarray(0, count);
    }
    yield this.held.bytes;
  }

  /** Safe to repeat. */
  close(): void {
    const { file } = this;
    this.file = undefined;
    this.held = new ByteQueue();
    if (file) closeSync(file.descriptor);
    if (file && NEEDS_NAME) rmSync(file.path, { force: true });
  }
}

function createFile(): SharedFile {
  const path = join(tmpdir(), `backpass-${crypto.randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  if (NEEDS_NAME) return { descriptor, path };
  rmSync(path);
  return { descriptor, path: '/dev/fd/3' };
}

import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Before each message: its length, and whether it is text. */
const HEADER_BYTES = 5;

/**
 * A queue of messages in a file that has no name, so that nothing is left of it however the process ends.
 * It blocks on purpose: writes that were only queued would pile up in memory behind a slow disk.
 */
export class SpoolFile {
  private readonly descriptor: number;
  private readBytes = 0;
  private writtenBytes = 0;

  constructor() {
    const path = join(tmpdir(), `backpass-${crypto.randomUUID()}`);
    this.descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
  }

  get bytes(): number {
    return this.writtenBytes;
  }

  get isEmpty(): boolean {
    return this.readBytes === this.writtenBytes;
  }

  push(message: string | Uint8Array): void {
    const body = typeof message === 'string' ? Buffer.from(message) : message;
    const header = Buffer.alloc(HEADER_BYTES, typeof message === 'string' ? 1 : 0);
    header.writeUInt32LE(body.length);
    const record = Buffer.concat([header, body]);
    for (let done = 0; done < record.length; ) {
      done += writeSync(this.descriptor, record, done, record.length - done, this.writtenBytes + done);
    }
    this.writtenBytes += record.length;
  }

  shift(): string | Uint8Array {
    const header = this.read(HEADER_BYTES);
    const body = this.read(header.readUInt32LE());
    return header[HEADER_BYTES - 1] ? body.toString() : body;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read(length: number): Buffer {
    const bytes = Buffer.alloc(length);
    if (readSync(this.descriptor, bytes, 0, length, this.readBytes) < length) throw new Error('The spool is cut off.');
    this.readBytes += length;
    return bytes;
  }
}

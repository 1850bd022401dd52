import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A temporary file that has no name, so that nothing is left of it however the process ends. */
export class NamelessFile {
  private length = 0;

  static async open(): Promise<NamelessFile> {
    const path = join(tmpdir(), `backpass-${crypto.randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600);
    await unlink(path).catch(async (error) => {
      await handle.close();
      throw error;
    });
    return new NamelessFile(handle);
  }

  private constructor(private readonly handle: FileHandle) {}

  /** One that fails may be tried again. */
  async append(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      done += (await this.handle.write(bytes, done, bytes.length - done, this.length + done)).bytesWritten;
    }
    this.length += bytes.length;
  }

  async *read(pieceBytes: number): AsyncGenerator<Uint8Array> {
    for (let position = 0; position < this.length; ) {
      const piece = new Uint8Array(Math.min(pieceBytes, this.length - position));
      const { bytesRead } = await this.handle.read(piece, 0, piece.length, position);
      if (bytesRead === 0) throw new Error('The temporary file is cut off.');
      position += bytesRead;
      yield piece.subarray(0, bytesRead);
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

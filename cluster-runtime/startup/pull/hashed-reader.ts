import type { IHasher } from 'hash-wasm';

/** Takes a file's stretches in order, and hashes every byte up to the end of the last one taken. */
export class HashedReader {
  private rest: Uint8Array = new Uint8Array();

  /** `chunks` begin at `position`, and `hash` has had all before it. */
  constructor(
    private readonly chunks: AsyncGenerator<Uint8Array, void>,
    private readonly hash: IHasher,
    private position: number,
    private readonly onProgress?: (position: number) => void,
  ) {}

  /** Fills `bytes` with the file's from `start` on. */
  async take(start: number, bytes: Uint8Array): Promise<Uint8Array> {
    const end = start + bytes.length;
    while (this.position < end) {
      const piece = await this.next((this.position < start ? start : end) - this.position);
      if (this.position >= start) bytes.set(piece, this.position - start);
      this.hash.update(piece);
      this.position += piece.length;
      this.onProgress?.(this.position);
    }
    return bytes;
  }

  /** The SHA-256 of a file that ends at `end`. */
  async digest(end: number): Promise<string> {
    await this.take(end, new Uint8Array());
    return this.hash.digest();
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async next(mostBytes: number): Promise<Uint8Array> {
    if (this.rest.length === 0) {
      const { value } = await this.chunks.next();
      if (!value) throw new RangeError(`The file ends after ${this.position} bytes.`);
      this.rest = value;
    }
    const piece = this.rest.subarray(0, mostBytes);
    this.rest = this.rest.subarray(piece.length);
    return piece;
  }
}

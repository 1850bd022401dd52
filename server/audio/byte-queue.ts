/** Whether the Latin-1 `text` stands at `offset`. */
export function hasText(bytes: Uint8Array, text: string, offset = 0): boolean {
  for (let index = 0; index < text.length; index++) {
    if (bytes[offset + index] !== text.charCodeAt(index)) return false;
  }
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Bytes that have arrived and are not yet decoded. */
export class ByteQueue {
  private buffer = new Uint8Array(0);
  private start = 0;
  private end = 0;
  /** What `skip` was asked to drop that has yet to arrive. */
  private owedBytes = 0;
  private pushedBytes = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** Where in the stream the next byte to be read stands. */
  get position(): number {
    return this.pushedBytes - this.length + this.owedBytes;
  }

  /** Whether what has arrived ends exactly where the reading has got to. */
  get isSettled(): boolean {
    return this.position === this.pushedBytes;
  }

  /** Valid until the next `push`. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(this.start, this.end);
  }

  /** Valid until the next `push`. */
  get view(): DataView {
    return new DataView(this.buffer.buffer, this.start, this.length);
  }

  push(bytes: Uint8Array): void {
    const kept = bytes.subarray(Math.min(this.owedBytes, bytes.length));
    this.pushedBytes += bytes.length;
    this.owedBytes -= bytes.length - kept.length;
    if (this.end + kept.length > this.buffer.length) this.makeRoom(kept.length);
    this.buffer.set(kept, this.end);
    this.end += kept.length;
  }

  /** Drops `count` bytes, also those that have not arrived yet. */
  skip(count: number): void {
    const present = Math.min(count, this.length);
    this.start += present;
    this.owedBytes += count - present;
  }

  /** Removes up to `count` bytes and returns them, valid until the next `push`. */
  take(count: number = this.length): Uint8Array {
    const taken = this.bytes.subarray(0, count);
    this.start += taken.length;
    return taken;
  }

  has(text: string, offset = 0): boolean {
    return offset + text.length <= this.length && hasText(this.buffer, text, this.start + offset);
  }

  /** Drops bytes until one of `marks` stands first, or too few are left to tell. Says whether one does. */
  skipTo(...marks: string[]): boolean {
    const longest = Math.max(...marks.map((mark) => mark.length));
    for (; this.length >= longest; this.start++) if (marks.some((mark) => this.has(mark))) return true;
    return false;
  }

  private makeRoom(count: number): void {
    const waiting = this.bytes;
    const needed = waiting.length + count;
    if (2 * needed > this.buffer.length) this.buffer = new Uint8Array(2 * needed);
    this.buffer.set(waiting);
    this.start = 0;
    this.end = waiting.length;
  }
}

import type { Arena } from './arena.js';
import { Layout, type View } from './layout.js';

const Header = new Layout({ version: 'f64', bytes: 'u32' });

/**
 * A plain value that lives in an arena as JSON. It suits state that changes too seldom to deserve flat arrays.
 * A thread parses it only if another one wrote it last.
 */
export class Document<Value> {
  private readonly header: View<typeof Header>;
  private readonly text: Uint8Array;
  private cachedVersion = 0;

  constructor(
    arena: Arena,
    capacityBytes: number,
    private cached: Value,
  ) {
    this.header = arena.record(Header);
    this.text = arena.heap.bytes(arena.allocate(capacityBytes), capacityBytes);
  }

  get value(): Value {
    if (this.cachedVersion !== this.header.version) {
      this.cached = JSON.parse(new TextDecoder().decode(this.text.slice(0, this.header.bytes)));
      this.cachedVersion = this.header.version;
    }
    return this.cached;
  }

  set value(value: Value) {
    const bytes = new TextEncoder().encode(JSON.stringify(value));
    if (bytes.length > this.text.length) {
      throw new RangeError(`The session's memory has room for ${this.text.length} bytes, and needs ${bytes.length}.`);
    }
    this.text.set(bytes);
    this.header.bytes = bytes.length;
    this.cached = value;
    this.cachedVersion = ++this.header.version;
  }
}

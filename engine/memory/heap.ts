/**
 * A byte offset into the shared memory. It means the same on every thread.
 * It is unsigned and may pass 2^31: shift it with `>>>`, and keep it out of an `Int32Array`.
 */
export type Address = number;

/** `WebAssembly.Memory`, which TypeScript declares only in its DOM library. The published types must do without that. */
export interface WasmMemory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const PAGE_BYTES = 65_536;

/** The first page belongs to the kernels' constants; nothing else may live there. */
export const RESERVED_BYTES = PAGE_BYTES;

/** A page short of 4 GiB, so that the address just past any array still has 32 bits. */
export const MAX_PAGES = 65_535;
export const MAX_BYTES = MAX_PAGES * PAGE_BYTES;

const CELLS_PER_SYSTEM_PAGE = 1024;

/** The memory grows by at least this much, so that it seldom has to. */
const GROWTH_PAGES = 256;

/** One thread's typed views of the shared memory. It grows only while a runtime starts, before any worker has it. */
export class Heap {
  declare u8: Uint8Array;
  declare u16: Uint16Array;
  declare i16: Int16Array;
  declare u32: Uint32Array;
  declare i32: Int32Array;
  declare f32: Float32Array;
  declare f64: Float64Array;

  constructor(readonly memory: WasmMemory) {
    this.makeViews();
  }

  /** Reserves address space only: a page costs memory once it is first touched. */
  static create(bytes: number): Heap {
    const initial = Math.ceil(bytes / PAGE_BYTES);
    return new Heap(new WebAssembly.Memory({ initial, maximum: MAX_PAGES, shared: true }));
  }

  /** Makes sure that the memory reaches up to `end`, which is at most `MAX_BYTES`. */
  reserve(end: Address): void {
    if (end <= this.u8.length) return;
    const pages = this.u8.length / PAGE_BYTES;
    this.memory.grow(Math.min(Math.max(Math.ceil(end / PAGE_BYTES) - pages, GROWTH_PAGES), MAX_PAGES - pages));
    this.makeViews();
  }

  /** Makes whole 32-bit cells zeros. It writes to no page that holds only zeros, and so makes none resident. */
  clear(address: Address, count: number): void {
    const { i32 } = this;
    const end = (address + count) >>> 2;
    for (let cell = address >>> 2; cell < end; cell++) {
      if (i32[cell] === 0) continue;
      const lastOfPage = cell | (CELLS_PER_SYSTEM_PAGE - 1);
      i32.fill(0, cell, Math.min(end, lastOfPage + 1));
      cell = lastOfPage;
    }
  }

  bytes(address: Address, count: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, count);
  }

  floats(address: Address, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, count);
  }

  integers(address: Address, count: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, count);
  }

  private makeViews(): void {
    const { buffer } = this.memory;
    this.u8 = new Uint8Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i16 = new Int16Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }
}

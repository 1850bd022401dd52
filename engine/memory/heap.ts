/** A byte offset into the shared memory. It means the same on every thread. */
export type Address = number;

export const PAGE_BYTES = 65_536;

/** The first page belongs to the kernels' constants; nothing else may live there. */
export const RESERVED_BYTES = PAGE_BYTES;

/** Addresses must stay positive as 32-bit integers, which is how kernels return them. */
export const MAX_PAGES = 32_767;

const CELLS_PER_SYSTEM_PAGE = 1024;

/** One thread's typed views of the shared memory. The memory never grows, so they stay valid. */
export class Heap {
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly i16: Int16Array;
  readonly u32: Uint32Array;
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;

  constructor(readonly memory: WebAssembly.Memory) {
    this.u8 = new Uint8Array(memory.buffer);
    this.u16 = new Uint16Array(memory.buffer);
    this.i16 = new Int16Array(memory.buffer);
    this.u32 = new Uint32Array(memory.buffer);
    this.i32 = new Int32Array(memory.buffer);
    this.f32 = new Float32Array(memory.buffer);
    this.f64 = new Float64Array(memory.buffer);
  }

  /** Reserves address space only: a page costs memory once it is first touched. */
  static create(bytes: number): Heap {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    return new Heap(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }));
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
}

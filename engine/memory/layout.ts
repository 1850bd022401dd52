import type { Address, Heap } from './heap.js';

const FIELD_BYTES = { u8: 1, u16: 2, i16: 2, u32: 4, i32: 4, f32: 4, f64: 8, address: 4, v128: 16 } as const;

export type FieldType = keyof typeof FIELD_BYTES;
export type Fields = Record<string, FieldType>;
/** The fields that hold one number. A `v128` has four lanes, which TypeScript reaches through `offsetOf`. */
export type Values<F extends Fields> = { -readonly [Name in keyof F as F[Name] extends 'v128' ? never : Name]: number };

/** A live view of one record: reading or setting a field reads or writes the shared memory. */
export type View<L> = L extends Layout<infer F> ? Values<F> & { readonly address: Address } : never;

interface Position {
  readonly heap: Heap;
  readonly address: Address;
}

/**
 * A record in flat memory, declared once. TypeScript reaches it through `at`, and the build
 * turns the same declaration into an AssemblyScript class for the kernels.
 */
export class Layout<const F extends Fields = Fields> {
  /** The distance between neighbours in an array of these records. */
  readonly bytes: number;
  private readonly offsets = new Map<string, number>();
  private readonly ViewClass: new (
    heap: Heap,
    address: Address,
  ) => Position;

  constructor(readonly fields: F) {
    this.ViewClass = class {
      // Class fields would be defined by code that all layouts share, and which is slow for it.
      declare readonly heap: Heap;
      declare readonly address: Address;

      constructor(heap: Heap, address: Address) {
        this.heap = heap;
        this.address = address;
      }
    };
    let end = 0;
    let alignment = 1;
    for (const [name, type] of Object.entries(fields)) {
      const offset = alignUp(end, FIELD_BYTES[type]);
      this.offsets.set(name, offset);
      if (type !== 'v128') Object.defineProperty(this.ViewClass.prototype, name, accessor(type, offset));
      end = offset + FIELD_BYTES[type];
      alignment = Math.max(alignment, FIELD_BYTES[type]);
    }
    this.bytes = alignUp(end, alignment);
  }

  /** The record at `address`, or element `index` of the array that starts there. */
  at(heap: Heap, address: Address, index = 0): Values<F> & { readonly address: Address } {
    return new this.ViewClass(heap, address + index * this.bytes) as Values<F> & Position;
  }

  offsetOf(name: keyof F & string): number {
    return this.offsets.get(name) ?? 0;
  }

  /** An array of records as it lies in memory, for a bundle. */
  pack(records: readonly Values<F>[]): Uint8Array {
    const bytes = new Uint8Array(records.length * this.bytes);
    for (const [name, type] of Object.entries(this.fields)) {
      if (type === 'v128') continue;
      const cells = new ARRAY_TYPES[type](bytes.buffer);
      const first = this.offsetOf(name) / FIELD_BYTES[type];
      const stride = this.bytes / FIELD_BYTES[type];
      for (let index = 0; index < records.length; index++) {
        cells[first + index * stride] = records[index][name as keyof Values<F>];
      }
    }
    return bytes;
  }
}

const ARRAY_TYPES = {
  u8: Uint8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
  address: Uint32Array,
};

function accessor(type: Exclude<FieldType, 'v128'>, offset: number): PropertyDescriptor & ThisType<Position> {
  const cells = type === 'address' ? 'u32' : type;
  const shift = Math.log2(FIELD_BYTES[type]);
  return {
    get(): number {
      return this.heap[cells][(this.address + offset) >>> shift];
    },
    set(value: number): void {
      this.heap[cells][(this.address + offset) >>> shift] = value;
    },
  };
}

export function alignUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

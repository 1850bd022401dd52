import { type Static, Type } from '@sinclair/typebox';
import { ModelError } from '../../model/errors.js';
import type { SourceFile } from '../../text/source-file.js';
import { BinaryReader } from './binary.js';
import { readJson } from './json.js';

const Count = Type.Integer({ minimum: 0 });
const Entry = Type.Object({ dtype: Type.String(), shape: Type.Array(Count), data_offsets: Type.Tuple([Count, Count]) });
const Header = Type.Record(Type.String({ pattern: '^(?!__metadata__$).*$' }), Entry);

const ELEMENT_BYTES = { I8: 1, I32: 4, F32: 4 } as const;

/** What a file's header says. The entries' offsets count from `dataStart`. */
export interface TensorIndex {
  readonly name: string;
  readonly entries: Record<string, Static<typeof Entry> | undefined>;
  readonly dataStart: number;
}

/** The bytes of a file from `start` on, or some of them. */
interface Stretch {
  readonly index: TensorIndex;
  readonly bytes: Uint8Array;
  readonly start: number;
}

export function readTensorIndex(file: SourceFile): TensorIndex {
  const reader = new BinaryReader(file);
  const headerBytes = reader.u32('header');
  if (reader.u32('header') !== 0) throw reader.fault('is not a safetensors file');
  const entries = readJson({ name: file.name, bytes: reader.bytes(headerBytes, 'header') }, Header);
  return { name: file.name, entries, dataStart: reader.offset };
}

/** The tensors of one or more safetensors files. Each is checked as it is read, against `shape` if that is given. */
export class Tensors {
  private readonly files: readonly Stretch[];

  constructor(...files: (SourceFile | Stretch)[]) {
    this.files = files.map((file) =>
      'index' in file ? file : { index: readTensorIndex(file), bytes: file.bytes, start: 0 },
    );
  }

  /** Its type of element, if there is such a tensor. */
  typeOf(name: string): string | undefined {
    return this.holderOf(name).index.entries[name]?.dtype;
  }

  bytes(name: string, shape?: readonly number[]): Int8Array {
    return new Int8Array(this.copy(name, 'I8', shape));
  }

  integers(name: string, shape?: readonly number[]): Int32Array {
    return new Int32Array(this.copy(name, 'I32', shape));
  }

  floats(name: string, shape?: readonly number[]): Float32Array {
    const values = new Float32Array(this.copy(name, 'F32', shape));
    for (let at = 0; at < values.length; at++) {
      if (!Number.isFinite(values[at])) throw this.fault(name, `${name} holds a value that is not a finite number`);
    }
    return values;
  }

  private holderOf(name: string): Stretch {
    return this.files.find(({ index }) => index.entries[name]) ?? this.files[0];
  }

  private fault(name: string, description: string): ModelError {
    return new ModelError(this.holderOf(name).index.name, description);
  }

  private copy(name: string, type: keyof typeof ELEMENT_BYTES, shape?: readonly number[]): ArrayBuffer {
    const { index, bytes: held, start } = this.holderOf(name);
    const entry = index.entries[name];
    if (!entry) throw this.fault(name, `lacks the tensor ${name}`);
    const found = `${entry.dtype} [${entry.shape.join(', ')}]`;
    const wanted = `${type} [${(shape ?? entry.shape).join(', ')}]`;
    if (found !== wanted) throw this.fault(name, `${name} is ${found}, but must be ${wanted}`);
    const bytes = held.subarray(...entry.data_offsets.map((offset) => index.dataStart + offset - start));
    const wantedBytes = entry.shape.reduce<number>((product, size) => product * size, ELEMENT_BYTES[type]);
    if (bytes.length !== wantedBytes) {
      throw this.fault(name, `is cut short or damaged: ${name} has ${bytes.length} of its ${wantedBytes} bytes`);
    }
    return new Uint8Array(bytes).buffer;
  }
}

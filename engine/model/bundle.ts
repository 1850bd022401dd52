/**
 * A bundle is a model as it lies in memory: a header, sections of flat arrays, and a JSON manifest that names them.
 * Nothing in it is an address, so it can be loaded anywhere. `docs/architecture.md` describes the format.
 */
import CRC32 from 'crc-32';
import { ARENA_ALIGNMENT, type Region } from '../memory/arena.js';
import { ModelError } from './errors.js';

/** The version that is written. */
export const FORMAT_VERSION = 3;

/** Before version 3, a bundle did not list the matrices that take bytes. They were these. */
const TOOK_BYTES_IN_VERSION_2 =
  /^(base\.)?(stem\.level$|(streaming_)?encoder\.layers\.|\w+_head\.blocks\.|decoder\.layers\.\d+\.(cross_attention\.|attention\.output|expand))/;

export const MAGIC = 'BACKPASS';
/** Where the header's little-endian u32 fields are. The checksum covers all that follows it. */
export const HEADER = {
  version: 8,
  checksum: 12,
  totalBytes: 16,
  manifestOffset: 20,
  /** So many bytes after the header are left out of the file, as the default model has them in the same place. */
  borrowedBytes: 24,
  borrowedChecksum: 28,
  bytes: 64,
};

type Crc32 = (bytes: Uint8Array) => number;

/**
 * How finely a matrix's inputs are rounded: to 16 bits, to 8, or to about 7. Each is faster in native code than the one
 * before, but loses more beside an input with outliers.
 */
export type Precision = 'fine' | 'bytes' | 'coarse';

export interface ArrayType<Cells> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Cells;
}

export interface Bundle<Manifest> {
  readonly manifest: Manifest;
  readonly sectionNames: readonly string[];
  precisionOf(matrix: string): Precision;
  /** Where a section is in the buffer that the bundle was opened from. */
  section(name: string): Region;
  /** A section's content, not copied. */
  array<Cells>(name: string, Type: ArrayType<Cells>): Cells;
}

/** Throws unless `bytes` starts like a bundle of a format that this release reads. */
export function verifyHeader(file: string, bytes: Uint8Array): void {
  if (bytes.length < HEADER.bytes || String.fromCharCode(...bytes.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new ModelError(file, 'not a Backpass model bundle. Make one with `backpass model build`.');
  }
  const version = headerField(bytes, HEADER.version);
  if (version < 1 || version > FORMAT_VERSION) {
    throw new ModelError(
      file,
      `format version ${version}, but this release reads 1 to ${FORMAT_VERSION}. Upgrade Backpass.`,
    );
  }
}

/** Throws unless `bytes` is a whole, undamaged bundle of a format that this release reads. */
export function verifyBundle(file: string, bytes: Uint8Array, crc32?: Crc32): void {
  verifyHeader(file, bytes);
  const totalBytes = headerField(bytes, HEADER.totalBytes);
  if (totalBytes !== bytes.length) {
    const fault = totalBytes > bytes.length ? 'cut short' : 'too long';
    throw new ModelError(file, `${fault}: ${bytes.length} bytes instead of ${totalBytes}. Copy or build it again.`);
  }
  if (headerField(bytes, HEADER.checksum) !== checksum(bytes, crc32)) {
    throw new ModelError(file, 'damaged: its checksum does not match. Copy or build it again.');
  }
  if (!hasSoundManifest(bytes)) throw new ModelError(file, 'its manifest does not describe it. Build it again.');
}

function hasSoundManifest(bytes: Uint8Array): boolean {
  const end = headerField(bytes, HEADER.manifestOffset);
  try {
    const { sections } = openBundle<{ sections: Record<string, [number, number]> }>(bytes).manifest;
    return Object.values(sections).every(
      ([offset, length]) =>
        offset >= HEADER.bytes &&
        offset % ARENA_ALIGNMENT === 0 &&
        Number.isInteger(length) &&
        length >= 0 &&
        offset + length <= end,
    );
  } catch {
    return false;
  }
}

/** Opens a bundle that has been verified. */
export function openBundle<Manifest>(bytes: Uint8Array): Bundle<Manifest> {
  const manifest = JSON.parse(new TextDecoder().decode(bytes.slice(headerField(bytes, HEADER.manifestOffset))));
  const sectionNames = Object.keys(manifest.sections);
  if (headerField(bytes, HEADER.version) < 3) {
    const matrices = sectionNames.flatMap((name) => /^(.*)\.tiles$/.exec(name)?.[1] ?? []);
    manifest.byteMatrices = matrices.filter((name) => TOOK_BYTES_IN_VERSION_2.test(name));
  }
  return {
    manifest,
    sectionNames,
    precisionOf(matrix: string): Precision {
      if (manifest.coarseMatrices?.includes(matrix)) return 'coarse';
      return manifest.byteMatrices.includes(matrix) ? 'bytes' : 'fine';
    },
    section(name: string): Region {
      const [offset, length] = manifest.sections[name];
      return { address: bytes.byteOffset + offset, bytes: length };
    },
    array<Cells>(name: string, Type: ArrayType<Cells>): Cells {
      const [offset, length] = manifest.sections[name];
      return new Type(bytes.buffer, bytes.byteOffset + offset, length / Type.BYTES_PER_ELEMENT);
    },
  };
}

/** A second network as a bundle of its own. Its sections have `prefix` before their names, and it shares the others. */
export function partOf<Manifest>(whole: Bundle<unknown>, prefix: string, manifest: Manifest): Bundle<Manifest> {
  const own = (name: string): string => (whole.sectionNames.includes(prefix + name) ? prefix + name : name);
  return {
    manifest,
    sectionNames: whole.sectionNames,
    precisionOf: (matrix) => whole.precisionOf(prefix + matrix),
    section: (name) => whole.section(own(name)),
    array: (name, Type) => whole.array(own(name), Type),
  };
}

export function headerField(bytes: Uint8Array, offset: number): number {
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, true);
}

export function checksum(bytes: Uint8Array, crc32: Crc32 = CRC32.buf): number {
  return crc32(bytes.subarray(HEADER.totalBytes)) >>> 0;
}

/** Of the part of a whole bundle that its file leaves out. */
export function borrowedChecksum(bytes: Uint8Array, crc32: Crc32 = CRC32.buf): number {
  return crc32(bytes.subarray(HEADER.bytes, HEADER.bytes + headerField(bytes, HEADER.borrowedBytes))) >>> 0;
}

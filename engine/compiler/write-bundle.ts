import { ARENA_ALIGNMENT } from '../memory/arena.js';
import { alignUp } from '../memory/layout.js';
import { type Bundle, borrowedChecksum, checksum, FORMAT_VERSION, HEADER, MAGIC } from '../model/bundle.js';

/** Arrays for a bundle, by name. */
export type Sections = Record<string, ArrayBufferView>;

/** A compiled part of a model: its arrays, and the numbers that describe them. */
export interface Compiled<Shape> {
  readonly shape: Shape;
  readonly sections: Sections;
}

/** All of a bundle's sections, not copied. */
export function sectionsOf(bundle: Bundle<unknown>): Record<string, Uint8Array> {
  return Object.fromEntries(bundle.sectionNames.map((name) => [name, bundle.array(name, Uint8Array)]));
}

export type Places = Record<string, [offset: number, bytes: number]>;

/** Says where all of a bundle goes, and holds none of it. */
export class BundleLayout {
  /** Where the next section goes, or else the manifest. */
  end: number;

  constructor(readonly places: Places = {}) {
    const [offset, bytes] = Object.values(places).at(-1) ?? [HEADER.bytes, 0];
    this.end = offset + alignUp(bytes, ARENA_ALIGNMENT);
  }

  /** Returns the section's offset. Zeros follow it, up to `end`. */
  add(name: string, bytes: number): number {
    const offset = this.end;
    this.places[name] = [offset, bytes];
    this.end += alignUp(bytes, ARENA_ALIGNMENT);
    return offset;
  }

  /** What follows the last section. */
  ending(manifest: object): Uint8Array {
    return new TextEncoder().encode(JSON.stringify({ ...manifest, sections: this.places }));
  }

  /** With no checksums yet. */
  header(endingBytes: number, borrowedBytes = 0): Uint8Array {
    const bytes = new Uint8Array(HEADER.bytes);
    bytes.set(new TextEncoder().encode(MAGIC));
    const fields = new DataView(bytes.buffer);
    fields.setUint32(HEADER.version, FORMAT_VERSION, true);
    fields.setUint32(HEADER.totalBytes, this.end + endingBytes, true);
    fields.setUint32(HEADER.manifestOffset, this.end, true);
    fields.setUint32(HEADER.borrowedBytes, borrowedBytes, true);
    return bytes;
  }
}

/** The whole bundle. Its header says that a file of it leaves out the first `borrowedBytes` of the sections. */
export function writeBundle(manifest: object, sections: Sections, borrowedBytes = 0): Uint8Array {
  const layout = new BundleLayout();
  for (const [name, array] of Object.entries(sections)) layout.add(name, array.byteLength);
  const ending = layout.ending(manifest);
  const bytes = new Uint8Array(layout.end + ending.length);
  bytes.set(layout.header(ending.length, borrowedBytes));
  for (const [name, array] of Object.entries(sections)) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), layout.places[name][0]);
  }
  bytes.set(ending, layout.end);
  const header = new DataView(bytes.buffer);
  header.setUint32(HEADER.borrowedChecksum, borrowedChecksum(bytes), true);
  header.setUint32(HEADER.checksum, checksum(bytes), true);
  return bytes;
}

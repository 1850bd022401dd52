/** The binary form of WebM and Matroska: nested elements, each an id and a size in numbers of varying length. */

export interface VariableNumber {
  /** Without the marker bit. Infinity where all its bits are set, which in a size means "unknown". */
  readonly value: number;
  readonly bytes: number;
}

export function readUnsigned(bytes: Uint8Array): number {
  return bytes.reduce((high, byte) => high * 256 + byte, 0);
}

/** Undefined if it runs beyond the bytes. More than 8 bytes long is not valid. */
export function readVariable(bytes: Uint8Array, offset: number): VariableNumber | undefined {
  const length = Math.clz32(bytes[offset]) - 23;
  if (offset + length > bytes.length) return undefined;
  const mask = 0xff >> length;
  let value = bytes[offset] & mask;
  let isAllOnes = value === mask;
  for (const byte of bytes.subarray(offset + 1, offset + length)) {
    value = value * 256 + byte;
    isAllOnes &&= byte === 0xff;
  }
  return { value: isAllOnes ? Infinity : value, bytes: length };
}

export interface ElementHeader {
  readonly id: number;
  readonly headerBytes: number;
  readonly bodyBytes: number;
  readonly isValid: boolean;
}

/** Undefined if more bytes are needed. */
export function readElementHeader(bytes: Uint8Array): ElementHeader | undefined {
  const id = readVariable(bytes, 0);
  const size = id && readVariable(bytes, id.bytes);
  if (!id || !size) return undefined;
  return {
    id: readUnsigned(bytes.subarray(0, id.bytes)),
    headerBytes: id.bytes + size.bytes,
    bodyBytes: size.value,
    isValid: id.bytes <= 4 && size.bytes <= 8,
  };
}

export const LACING = { none: 0, xiph: 1, fixed: 2, ebml: 3 } as const;

/** The packets that are laced into one body, or undefined if their sizes do not fit it. */
export function unlace(body: Uint8Array, lacing: number): Uint8Array[] | undefined {
  if (lacing === LACING.none) return [body];
  const count = body[0] + 1;
  const sizes: number[] = [];
  let offset = 1;
  while (sizes.length < count - 1) {
    if (lacing === LACING.fixed) sizes.push(Math.floor((body.length - 1) / count));
    else if (lacing === LACING.xiph) {
      const start = offset;
      while (body[offset] === 0xff) offset++;
      sizes.push((offset - start) * 0xff + body[offset++]);
    } else {
      const number = readVariable(body, offset);
      if (!number) return undefined;
      const greatest = 2 ** (7 * number.bytes) - 1;
      const value = Math.min(number.value, greatest);
      // After the first, each is a difference from the one before, with its zero in the middle of the range.
      sizes.push(sizes.length === 0 ? value : sizes[sizes.length - 1] + value - Math.floor(greatest / 2));
      offset += number.bytes;
    }
  }
  sizes.push(sizes.reduce((left, size) => left - size, body.length - offset));
  if (!sizes.every((size) => size >= 0)) return undefined;
  return sizes.map((size) => {
    offset += size;
    return body.subarray(offset - size, offset);
  });
}

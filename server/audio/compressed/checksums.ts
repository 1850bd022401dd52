/** How much may be checked in vain. Headers and nothing else would have every byte scanned thousands of times. */
export const MAX_WASTED_BYTES = 2 ** 23;

/** For a cyclic redundancy check that takes the highest bit first. */
export function crcTable(bits: number, polynomial: number): Int32Array {
  const unusedBits = 32 - bits;
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << unusedBits : 0);
    return crc >>> unusedBits;
  });
}

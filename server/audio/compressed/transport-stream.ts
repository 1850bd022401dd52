/** MPEG-TS has no signature, and a recording of a broadcast may begin anywhere. Its packets' sync bytes give it away. */

const SYNC_BYTE = 0x47;
/** M2TS puts a time before each packet, and DVB may put a checksum after it. */
const PACKET_SIZES = [188, 192, 204];
const LONGEST_PACKET = Math.max(...PACKET_SIZES);
const RUN_PACKETS = 5;
/** Always enough to tell. */
export const TRANSPORT_HEAD_BYTES = RUN_PACKETS * LONGEST_PACKET + 3;

/** Undefined if more bytes are needed to tell. */
function isRun(bytes: Uint8Array, start: number, packetBytes: number): boolean | undefined {
  for (let offset = start; offset < start + RUN_PACKETS * packetBytes; offset += packetBytes) {
    if (offset + 3 >= bytes.length) return undefined;
    const hasContent = (bytes[offset + 3] & 0x30) !== 0;
    if (bytes[offset] !== SYNC_BYTE || !hasContent) return false;
  }
  return true;
}

/** Undefined if more bytes are needed to tell. */
export function isTransportStream(head: Uint8Array): boolean | undefined {
  const verdicts = PACKET_SIZES.flatMap((size) => Array.from({ length: size }, (_, start) => isRun(head, start, size)));
  return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
}

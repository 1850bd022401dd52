import { StreamError } from '../contract/errors.js';
import { isBase64 } from './checks/encoding-check.js';
import { READABLE_FORMATS, unsupported } from './decoder.js';
import { DECODE_BASE64 } from './signatures.js';

/** Longer than any MP3 frame, so that a stream which begins inside one is not judged by it. */
const WINDOW_BYTES = 2048;
const MAX_BYTES = 2 ** 16;
/** A tag shows that this is a file, and taggers leave whole pictures behind. */
const MAX_BYTES_AFTER_TAG = 2 ** 22;
/** A file's bytes come at once. What trickles in for this long is a live stream, which has no padding to wait out. */
const MAX_WAIT_MS = 1000;
/** The first byte of an Opus packet gives its mode, which seldom changes. So many pieces show that. */
const PACKETS = { count: 12, mostFirstBytes: 2, leastBytes: 3 };
const RAW_CURE = 'give its encoding and sampleRate';

/** Whether the bytes swing slowly about zero in any raw encoding: each has a sign at the top of every fourth byte. */
function looksLikeSamples(window: Uint8Array): boolean {
  let count = 0;
  let changes = 0;
  for (let offset = 7; offset < window.length; offset += 4) {
    if (window[offset - 1] === 0 && window[offset] === 0) continue;
    count++;
    changes += (window[offset] ^ window[offset - 4]) >> 7;
  }
  // Compressed or random bytes change sign half of the time, and text and padding never.
  return count > window.length / 8 && changes > 0.02 * count && changes < 0.33 * count;
}

function isText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => (byte >= 0x20 && byte < 0x7f) || (byte >= 0x09 && byte <= 0x0d));
}

/** The start of a stream that has no signature. MP3 frames may yet follow, so this says when to give up, and why. */
export class Junk {
  private readonly window = new Uint8Array(WINDOW_BYTES);
  private count = 0;
  private readonly firstBytes: number[] = [];
  private startMs?: number;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  /** Throws once there is no hope. */
  add(bytes: Uint8Array, followsTag: boolean): void {
    const { window } = this;
    for (const byte of bytes) {
      window[this.count++ % WINDOW_BYTES] = byte;
      if (this.count % WINDOW_BYTES !== 0) continue;
      const isHopeless = followsTag
        ? this.count > MAX_BYTES_AFTER_TAG
        : this.count > MAX_BYTES || looksLikeSamples(window) || isBase64(window);
      if (isHopeless) throw this.refusal();
    }
  }

  /** Takes note of each piece as the sender cut it, so that a live stream is refused quickly. */
  notePiece(piece: Uint8Array, nowMs: number): void {
    const { firstBytes } = this;
    const isVaried = piece.length >= PACKETS.leastBytes && piece.some((byte) => byte !== piece[0]);
    if (isVaried && firstBytes.length < PACKETS.count) firstBytes.push(piece[0]);
    this.startMs ??= nowMs;
    if (this.isPackets || (nowMs - this.startMs > MAX_WAIT_MS && this.count >= WINDOW_BYTES)) throw this.refusal();
  }

  private get isPackets(): boolean {
    const { firstBytes } = this;
    const areFew = new Set(firstBytes).size <= PACKETS.mostFirstBytes;
    // Silence in raw audio starts each piece with 0 or 0xff.
    return firstBytes.length === PACKETS.count && areFew && firstBytes.some((byte) => byte !== 0 && byte !== 0xff);
  }

  refusal(): StreamError {
    const bytes = this.window.subarray(0, this.count);
    if (!this.isEmpty && isBase64(bytes)) return unsupported('base64 text', DECODE_BASE64);
    if (!this.isEmpty && isText(bytes))
      return unsupported('text', `Send ${READABLE_FORMATS}, or for raw audio ${RAW_CURE}.`);
    if (this.isPackets) return unsupported('packets with no container, probably of Opus', 'Send them in Ogg or WebM.');
    const message = looksLikeSamples(bytes)
      ? `The audio has no header, and looks like raw PCM samples. To send those, ${RAW_CURE}.`
      : `The audio is not ${READABLE_FORMATS}. Convert it, put Opus packets in Ogg or WebM, or if it is raw PCM samples ${RAW_CURE}.`;
    return new StreamError('unsupported_audio', message);
  }
}

import { ByteQueue } from '../../audio/byte-queue.js';
import { UploadError } from '../uploads/body.js';

const MAX_HEAD_BYTES = 8192;
const BLANK_LINE = '\r\n\r\n';

/** A part's header lines, or a piece of its content. The bytes are valid until the next is taken. */
export type Piece = { readonly kind: 'head' | 'content'; readonly bytes: Uint8Array };

export function malformed(fault: string): UploadError {
  const cause = `The body is not valid multipart/form-data: ${fault}.`;
  return new UploadError(400, `${cause} Check that the content type has its boundary.`);
}

/** Where `text` first stands, or -1. */
function find(queue: ByteQueue, text: string): number {
  const { bytes } = queue;
  let place = bytes.indexOf(text.charCodeAt(0));
  while (place >= 0 && !queue.has(text, place)) place = bytes.indexOf(text.charCodeAt(0), place + 1);
  return place;
}

/** Takes the lines that follow a boundary, once they are all there. */
function takeHead(queue: ByteQueue): Uint8Array | undefined {
  const length = find(queue, BLANK_LINE);
  if ((length < 0 ? queue.length : length) > MAX_HEAD_BYTES) throw malformed("a part's head is too long");
  if (length < 0) return undefined;
  const lines = queue.take(length + BLANK_LINE.length);
  const start = lines.indexOf('\n'.charCodeAt(0)) + 1;
  if (new TextDecoder().decode(lines.subarray(0, start)).trim()) throw malformed('a boundary is not alone on its line');
  return lines.subarray(start, length);
}

/**
 * Divides a multipart body (RFC 2046) as it arrives. The library for forms holds each part whole, and the two busboys,
 * which do not, never finish some malformed bodies.
 */
export async function* piecesOf(body: AsyncIterable<Uint8Array>, boundary: string): AsyncGenerator<Piece> {
  const delimiter = `\r\n--${boundary}`;
  const queue = new ByteQueue();
  queue.push(new TextEncoder().encode('\r\n'));
  let place: 'preamble' | 'head' | 'content' | 'epilogue' = 'preamble';
  for await (const chunk of body) {
    if (place !== 'epilogue') queue.push(chunk);
    while (place !== 'epilogue') {
      if (place !== 'head') {
        const length = find(queue, delimiter);
        const bytes = queue.take(length < 0 ? Math.max(0, queue.length - delimiter.length) : length);
        if (place === 'content') yield { kind: 'content', bytes };
        if (length < 0) break;
        queue.skip(delimiter.length);
      }
      place = queue.has('--') ? 'epilogue' : 'head';
      const head = place === 'head' && takeHead(queue);
      if (!head) break;
      yield { kind: 'head', bytes: head };
      place = 'content';
    }
  }
  if (place !== 'epilogue') throw malformed('it has no last boundary');
}

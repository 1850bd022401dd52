import { joinBytes } from '../../audio/byte-queue.js';
import { inMebibytes, MAX_UPLOAD_BYTES } from '../../contract/limits.js';

/** For all the uploads that are being read or recognised at once. */
const MAX_HELD_BYTES = 4 * MAX_UPLOAD_BYTES;
const STALL_MS = 30_000;

let heldBytes = 0;

/** A request that is refused for what it is as HTTP. */
export class UploadError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

function checkSize(bytes: number): void {
  if (bytes <= MAX_UPLOAD_BYTES) return;
  const cure = 'Compress or split the recording, or send it to /v1/stream, which has no limit.';
  throw new UploadError(413, `The upload is larger than ${inMebibytes(MAX_UPLOAD_BYTES)}. ${cure}`);
}

function nextChunk(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    const stall = (): void =>
      reject(new UploadError(408, `The upload stalled for ${STALL_MS / 1000} s. Send it again.`));
    const timer = setTimeout(stall, STALL_MS);
    reader
      .read()
      .then(
        ({ value }) => resolve(value),
        () => reject(new UploadError(400, 'The upload was cut off. Send it again.')),
      )
      .finally(() => clearTimeout(timer));
  });
}

/** A body that counts among the uploads that the server holds, until it is released. */
export interface HeldBody {
  readonly bytes: Uint8Array;
  release(): void;
}

/** It is read whole, as a form's field that refuses the request or chooses the answer may follow the file. */
export async function readBody({ body, headers }: Request): Promise<HeldBody> {
  checkSize(Number(headers.get('content-length')));
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  const release = (): void => {
    heldBytes -= size;
    size = 0;
  };
  try {
    for (let chunk = reader && (await nextChunk(reader)); reader && chunk; chunk = await nextChunk(reader)) {
      chunks.push(chunk);
      size += chunk.length;
      heldBytes += chunk.length;
      checkSize(size);
      if (heldBytes > MAX_HELD_BYTES)
        throw new UploadError(429, 'The server holds all the uploads it may. Try again later.');
    }
    return { bytes: joinBytes(chunks.splice(0)), release };
  } catch (error) {
    release();
    throw error;
  } finally {
    reader?.releaseLock();
  }
}

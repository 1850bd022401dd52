import { ByteQueue } from '../../audio/byte-queue.js';
import { inMebibytes, MAX_TEXT_LENGTH, MAX_UPLOAD_BYTES, UPLOAD_STALL_SECONDS } from '../../contract/limits.js';

/** A request that is refused for what it is as HTTP. */
export class UploadError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly code?: 'incomplete_upload',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function tooLarge(): UploadError {
  const cure = 'Compress or split the recording, or send it to /v1/stream, which has no limit.';
  return new UploadError(413, `The upload is larger than ${MAX_UPLOAD_BYTES / 2 ** 30} GiB. ${cure}`);
}

/** A read that the client has not answered yet. */
interface Wait {
  readonly startMs: number;
  readonly answered: Promise<unknown>;
  giveUp(seconds: number): void;
}

/**
 * A request's body, which arrives only as fast as it is read. It may take any time, and only that in which the server
 * waits for the client counts towards a stall. Reading rejects with an `UploadError`.
 */
export class Body implements AsyncIterable<Uint8Array> {
  private readonly reader?: ReadableStreamDefaultReader<Uint8Array>;
  private head?: ByteQueue;
  private byteCount = 0;
  private wait?: Wait;

  /** Throws what `refusal` gives for a body that is declared to be too large. */
  constructor(
    { body, headers }: Request,
    private readonly maxBytes: number = MAX_UPLOAD_BYTES,
    private readonly refusal: () => UploadError = tooLarge,
  ) {
    if (Number(headers.get('content-length')) > maxBytes) throw refusal();
    this.reader = body?.getReader();
  }

  /** At least the first `count` bytes, or all that there are. They are still part of what is read. */
  async peek(count: number): Promise<Uint8Array> {
    const head = new ByteQueue();
    this.head = head;
    while (head.length < count) {
      const chunk = await this.next();
      if (!chunk) break;
      head.push(chunk);
    }
    return head.bytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    if (this.head) yield this.head.take();
    this.head = undefined;
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }

  /** Whether the client, if it is being waited for now, is silent for so long in all. */
  async staysSilentFor(seconds: number): Promise<boolean> {
    const { wait } = this;
    if (!wait) return false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const leftMs = Math.max(0, wait.startMs + 1000 * seconds - performance.now());
    await Promise.race([wait.answered, new Promise((resolve) => (timer = setTimeout(resolve, leftMs)))]);
    clearTimeout(timer);
    return this.wait === wait;
  }

  /** Ends a read that is waiting for the client, as one that has stalled for so long. */
  giveUp(seconds: number): void {
    this.wait?.giveUp(seconds);
  }

  /** Leaves the rest to the transport. */
  close(): void {
    this.reader?.releaseLock();
  }

  private async next(): Promise<Uint8Array | undefined> {
    const { reader } = this;
    if (!reader) return undefined;
    const timer = setTimeout(() => this.giveUp(UPLOAD_STALL_SECONDS), 1000 * UPLOAD_STALL_SECONDS);
    const chunk = await new Promise<Uint8Array | undefined>((resolve, reject) => {
      const answered = reader.read().then(
        ({ value }) => resolve(value),
        () => reject(new UploadError(400, 'The upload was cut off. Send it again.', 'incomplete_upload')),
      );
      const giveUp = (seconds: number): void =>
        reject(new UploadError(408, `The upload stalled for ${seconds} s. Send it again.`));
      this.wait = { startMs: performance.now(), answered, giveUp };
    }).finally(() => {
      clearTimeout(timer);
      this.wait = undefined;
    });
    this.byteCount += chunk?.length ?? 0;
    if (this.byteCount > this.maxBytes) throw this.refusal();
    return chunk;
  }
}

/** All of a body that is no recording. */
export async function readBody(request: Request): Promise<Uint8Array> {
  const refusal = (): UploadError => new UploadError(413, `The body is larger than ${inMebibytes(MAX_TEXT_LENGTH)}.`);
  const body = new Body(request, MAX_TEXT_LENGTH, refusal);
  return body.peek(Infinity).finally(() => body.close());
}

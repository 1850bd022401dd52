import type { ErrorCode } from '../../../clients/messages.js';
import { type Transcript, TranscriptCollector } from '../../../clients/output/transcript.js';
import { StreamError } from '../../contract/errors.js';
import type { RecognitionMessage } from '../../recognition/recognition.js';
import type { StreamOptions } from '../../recognition/service.js';
import { type Backend, logFailure } from '../endpoint.js';
import { UploadError } from './body.js';

/** Clients retry 429 and above. Any other error is 400. */
const STATUSES: Partial<Record<ErrorCode, number>> = {
  limit_exceeded: 413,
  over_capacity: 429,
  shutting_down: 503,
  internal_error: 500,
};

export function statusOf(code: ErrorCode): number {
  return STATUSES[code] ?? 400;
}

export interface Upload {
  readonly protocol: string;
  readonly bytes: Uint8Array;
  readonly options: StreamOptions;
  /** Aborts if the client leaves. */
  readonly signal: AbortSignal;
}

export interface Recognised {
  readonly transcript: Transcript;
  readonly audioSeconds: number;
  readonly channelCount: number;
}

/** Rejects with a `StreamError`, or with an `UploadError` if the client leaves. */
export async function recogniseUpload(
  { protocol, bytes, options, signal }: Upload,
  backend: Backend,
  observe?: (message: RecognitionMessage) => void,
): Promise<Recognised> {
  const { service, logger, uploadBlockMs: blockMs } = backend;
  const collector = new TranscriptCollector();
  let recognition: ReturnType<typeof service.open> | undefined;
  const logFields = (): object => ({ session: recognition?.id, protocol });
  try {
    await new Promise<void>((resolve, reject) => {
      const message = (item: RecognitionMessage): void => {
        observe?.(item);
        collector.take(item);
        if (item.type === 'done') resolve();
      };
      recognition = service.open({ ...options, alternatives: 0, blockMs, pace: 'upload' }, { message, failed: reject });
      logger.info(logFields(), 'stream opened');
      recognition.write(bytes);
      recognition.end();
      signal.addEventListener('abort', reject);
      signal.throwIfAborted();
    });
    logger.info(logFields(), 'stream finished');
    const { audioSeconds = 0, channelCount = 1 } = recognition ?? {};
    return { transcript: collector.transcript, audioSeconds, channelCount };
  } catch (error) {
    recognition?.close();
    if (error instanceof StreamError) logFailure(backend, logFields(), error);
    if (!signal.aborted) throw error;
    logger.info(logFields(), 'stream abandoned');
    throw new UploadError(400, 'The client left before the answer.');
  }
}

/** Not every format has a place for warnings. */
export function withWarnings(response: Response, codes: readonly string[]): Response {
  for (const code of codes) response.headers.append('backpass-warning', code);
  return response;
}

/** What `answer` gives, or the refusal of what it throws for a bad upload. */
export async function answerUpload(
  backend: Backend,
  refuse: (status: number, message: string, code?: ErrorCode) => Response,
  answer: () => Promise<Response>,
): Promise<Response> {
  try {
    return await answer();
  } catch (error) {
    if (error instanceof StreamError) return refuse(statusOf(error.code), error.message, error.code);
    if (!(error instanceof UploadError)) throw error;
    backend.metrics.countFailure('invalid_upload');
    return refuse(error.status, error.message);
  }
}

import type { ErrorCode } from '../../../clients/messages.js';
import { type Transcript, TranscriptCollector } from '../../../clients/output/transcript.js';
import { StreamError } from '../../contract/errors.js';
import type { Recognition, RecognitionMessage } from '../../recognition/recognition.js';
import type { StreamOptions } from '../../recognition/service.js';
import { feed } from '../../recognition/transcriber.js';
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
  /** It is read only as fast as it is recognised. */
  readonly audio: AsyncIterable<Uint8Array>;
  readonly options: StreamOptions;
  /** Aborts if the client leaves. */
  readonly signal: AbortSignal;
}

export interface Recognised {
  readonly transcript: Transcript;
  readonly audioSeconds: number;
  readonly channelCount: number;
}

/** Rejects with a `StreamError`, or with an `UploadError` if the client stalls or leaves. */
export async function recogniseUpload(
  { protocol, audio, options, signal }: Upload,
  backend: Backend,
  observe?: (message: RecognitionMessage) => void,
): Promise<Recognised> {
  const { service, logger, uploadBlockMs: blockMs } = backend;
  const collector = new TranscriptCollector();
  let recognition: Recognition | undefined;
  const logFields = (): object => ({ session: recognition?.id, protocol });
  try {
    await new Promise<void>((resolve, reject) => {
      const message = (item: RecognitionMessage): void => {
        // It goes by the pace at which audio arrives, which here is the network's.
        if (item.type === 'warning' && item.code === 'suspect_sample_rate') return;
        observe?.(item);
        collector.take(item);
        if (item.type === 'done') resolve();
      };
      recognition = service.open({ ...options, alternatives: 0, blockMs, pace: 'upload' }, { message, failed: reject });
      logger.info(logFields(), 'stream opened');
      feed(recognition, audio).catch(reject);
      signal.addEventListener('abort', reject);
      signal.throwIfAborted();
    });
    logger.info(logFields(), 'stream finished');
    const { audioSeconds = 0, channelCount = 1 } = recognition ?? {};
    return { transcript: collector.transcript, audioSeconds, channelCount };
  } catch (error) {
    recognition?.close();
    if (error instanceof StreamError) logFailure(backend, logFields(), error);
    if (signal.aborted || error instanceof UploadError) logger.info(logFields(), 'stream abandoned');
    throw signal.aborted ? new UploadError(400, 'The client left before the answer.') : error;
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
  refuse: (status: number, message: string, code?: string) => Response,
  answer: () => Promise<Response>,
): Promise<Response> {
  try {
    return await answer();
  } catch (error) {
    if (error instanceof StreamError) return refuse(statusOf(error.code), error.message, error.code);
    if (!(error instanceof UploadError)) throw error;
    backend.metrics.countFailure('invalid_upload');
    if (error.cause) backend.logger.error({ err: error.cause }, 'upload not kept');
    const response = refuse(error.status, error.message, error.code);
    // The rest of the body is not worth waiting for.
    if (error.status === 408) response.headers.set('connection', 'close');
    return response;
  }
}

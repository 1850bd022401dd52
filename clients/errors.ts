import type { ErrorCode } from './messages.js';

type SpeechErrorCode =
  | ErrorCode
  | 'connection_failed'
  | 'connection_lost'
  | 'closed'
  | 'insecure_origin'
  | 'microphone_denied'
  | 'microphone_unavailable';

/** The code is stable; the message names the cause and the cure. */
export class SpeechError extends Error {
  override readonly name = 'SpeechError';

  constructor(
    readonly code: SpeechErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

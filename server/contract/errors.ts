import type { ErrorCode, WarningCode } from '../../clients/messages.js';

/** What ended a stream. The code is stable; the message names the cause and the cure. */
export class StreamError extends Error {
  override readonly name = 'StreamError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** Whether the fault is the server's, so that the same stream may succeed later or elsewhere. */
  get retryable(): boolean {
    return ['over_capacity', 'shutting_down', 'internal_error'].includes(this.code);
  }
}

/** A fault in the sample of a known speaker, of whom the server has only the number. */
export function sampleFault(speaker: number, { code, message, cause }: StreamError): StreamError {
  return new StreamError(code, `The sample of speaker ${speaker} cannot be used. ${message}`, { cause });
}

/** For whoever has the speakers' names: the error with those, if it is a `sampleFault`. */
export function nameSamples(error: unknown, names: readonly string[]): StreamError | undefined {
  if (!(error instanceof StreamError && error.message.startsWith('The sample of speaker '))) return undefined;
  const message = error.message.replace(/(?<=sample of )speaker (\d+)/g, (plain, speaker) => names[speaker] ?? plain);
  return new StreamError(error.code, message);
}

/** Reports a fault that the stream survives. */
export type Warn = (code: WarningCode, message: string) => void;

const MAX_QUOTED_LENGTH = 40;

/** A client's value, made safe and short enough to stand in a message. */
export function quote(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
}

/** "a, b or c" */
export function oneOf(choices: readonly string[]): string {
  return `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`;
}

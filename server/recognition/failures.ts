import { CapacityError } from '../../cluster-runtime/errors.js';
import { SettingsError } from '../../engine/model/errors.js';
import { StreamError } from '../contract/errors.js';

/** What a client is told of anything that was thrown. */
export function toStreamError(cause: unknown): StreamError {
  if (cause instanceof StreamError) return cause;
  if (cause instanceof SettingsError) return new StreamError('invalid_option', cause.message);
  if (cause instanceof CapacityError) return new StreamError('over_capacity', cause.message);
  const message = 'Recognition failed inside the server. Try again; if it fails again, report it with the log.';
  return new StreamError('internal_error', message, { cause });
}

/** Reads the Realtime API's frames. Its faults are `StreamError`s. */
import { StreamError } from '../../../contract/errors.js';
import { inMebibytes, MAX_APPENDED_LENGTH, MAX_TEXT_LENGTH } from '../../../contract/limits.js';
import { parseObject } from '../../json-object.js';
import { decodeBase64, isBase64 } from '../base64.js';

/** A whole recording may come in one event, which is more than may be parsed. So its audio is cut out first. */
function withoutAudio(text: string): { rest: string; audio?: string } {
  const field = text.length > MAX_TEXT_LENGTH && /"audio"\s*:\s*"/.exec(text);
  if (!field) return { rest: text };
  const start = field.index + field[0].length;
  const end = Math.max(start, text.indexOf('"', start));
  if (end - start > MAX_APPENDED_LENGTH) {
    const cause = `An event has more than ${inMebibytes(MAX_APPENDED_LENGTH)} of audio. Append it in pieces.`;
    throw new StreamError('limit_exceeded', cause);
  }
  return { rest: text.slice(0, start) + text.slice(end), audio: text.slice(start, end).replaceAll('\\/', '/') };
}

export function readEvent(data: string | Uint8Array): Record<string, unknown> {
  if (typeof data !== 'string') {
    throw new StreamError('invalid_option', 'A binary frame was ignored. Send audio in input_audio_buffer.append.');
  }
  const { rest, audio } = withoutAudio(data);
  const { object, fault } = parseObject(rest);
  if (fault) throw new StreamError('invalid_option', `An event was ignored: ${fault}.`);
  return audio === undefined ? object : { ...object, audio };
}

/** Gives all of it or, with a fault, none. */
export function* decodeAudio(audio: unknown): Generator<Uint8Array> {
  if (typeof audio !== 'string' || !isBase64(audio)) {
    throw new StreamError('invalid_audio', 'The audio was ignored: it must be a string in base64.');
  }
  yield* decodeBase64(audio);
}

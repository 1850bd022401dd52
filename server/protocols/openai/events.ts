import { toStreamError } from '../../recognition/failures.js';
import type { RecognitionMessage } from '../../recognition/recognition.js';
import { EVENT_STREAM } from '../../transports/transport.js';
import { type Recognised, statusOf } from '../uploads/recognise.js';
import { errorBody } from './errors.js';
import type { TranscriptionForm } from './form.js';
import { diarizedSegment, summaryOf } from './formats.js';
import { logprobsOf } from './logprobs.js';

/** Proxies may otherwise hold the events back until the last. */
const HEADERS = { 'content-type': EVENT_STREAM, 'cache-control': 'no-store', 'x-accel-buffering': 'no' };

/**
 * Answers `stream=true` with server-sent events: a delta for each utterance, with its segment if it has a speaker,
 * and then the whole text.
 * The answer begins with the first of them, so that a file that cannot be read still gets its HTTP status.
 */
export function streamEvents(
  recognise: (observe: (message: RecognitionMessage) => void, signal: AbortSignal) => Promise<Recognised>,
  form: TranscriptionForm,
  departure: AbortSignal,
): Promise<Response> {
  const cancellation = new AbortController();
  departure.addEventListener('abort', () => cancellation.abort());
  if (departure.aborted) cancellation.abort();
  let events!: ReadableStreamDefaultController<Uint8Array>;
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      events = controller;
    },
    cancel: () => cancellation.abort(),
  });

  return new Promise((resolve, reject) => {
    let hasBegun = false;
    const send = (data: object | string): void => {
      if (cancellation.signal.aborted) return;
      events.enqueue(new TextEncoder().encode(`data: ${typeof data === 'string' ? data : JSON.stringify(data)}\n\n`));
      if (!hasBegun) resolve(new Response(body, { headers: HEADERS }));
      hasBegun = true;
    };
    const observe = (message: RecognitionMessage): void => {
      if (message.type !== 'utterance') return;
      const segment = message.speaker === undefined ? undefined : diarizedSegment(message, form.speakerNames);
      const delta = hasBegun ? ` ${message.text}` : message.text;
      const logprobs = form.hasLogprobs ? logprobsOf(message.words, hasBegun) : undefined;
      send({ type: 'transcript.text.delta', delta, logprobs, segment_id: segment?.id });
      if (segment) send(segment);
    };
    recognise(observe, cancellation.signal)
      .then(
        (result) => {
          send({ type: 'transcript.text.done', ...summaryOf({ ...result, ...form }) });
          send('[DONE]');
        },
        (cause) => {
          if (!hasBegun) return reject(cause);
          const { code, message } = toStreamError(cause);
          send(errorBody(statusOf(code), message, code));
        },
      )
      .then(() => events.close())
      // The client has cancelled the body.
      .catch(() => {});
  });
}

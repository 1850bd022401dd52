import { on } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import type { ClientMessage, ServerMessage } from '../../../clients/messages.js';
import { namesVocabulary } from '../../../engine/vocabulary/request.js';
import { StreamError } from '../../contract/errors.js';
import { STREAM_PATH } from '../../contract/routes.js';
import type { StreamOptions } from '../../recognition/service.js';
import { describeError } from '../terminal.js';

const HANDSHAKE_TIMEOUT_MS = 10_000;
const RETRY_MS = 250;
const FRAME_BYTES = 2 ** 16;

/** Takes ws, wss, http and https, with or without the path. */
export function parseStreamUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^(ws|http)s?:$/.test(url.protocol)) return undefined;
  if (url.pathname === '/') url.pathname = STREAM_PATH;
  url.hash = '';
  return url;
}

/** The frames of a stream: its samples, each after its header, and then its audio. */
async function* framesOf(
  samples: readonly Uint8Array[],
  audio: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array | string> {
  for (const sample of samples) {
    yield JSON.stringify({ type: 'speaker', bytes: sample.length } satisfies ClientMessage);
    for (let start = 0; start < sample.length; start += FRAME_BYTES) yield sample.subarray(start, start + FRAME_BYTES);
  }
  yield* audio;
}

/** Waits for each chunk to leave, so that a server that is behind slows the reading of the file. */
async function sendAudio(socket: WebSocket, frames: AsyncIterable<Uint8Array | string>): Promise<void> {
  for await (const chunk of frames) {
    const failure = await new Promise((resolve) => socket.send(chunk, resolve));
    // The reader finds out why.
    if (failure) return;
  }
  socket.send(JSON.stringify({ type: 'end' } satisfies ClientMessage));
}

async function* receive(socket: WebSocket, host: string): AsyncGenerator<ServerMessage> {
  let closeReason = '';
  socket.once('close', (code, reason) => {
    closeReason = `${code} ${reason}`.trim();
  });
  try {
    for await (const [data] of on(socket, 'message', { close: ['close'] })) yield JSON.parse(String(data));
  } catch (error) {
    const fault = describeError(error instanceof AggregateError ? error.errors[0] : error).replace(/\.$/, '');
    const cure = fault.endsWith('401')
      ? 'Give its key as --api-key'
      : 'Check --url, and that "backpass serve" runs there';
    throw new Error(`Cannot stream to ${host}: ${fault}. ${cure}.`);
  }
  throw new Error(`The connection to ${host} closed before the end (${closeReason}). Try again.`);
}

/** Does what `Transcriber` does, through a server. */
export class RemoteTranscriber {
  readonly workers: number;
  private admittedCount = 0;

  constructor(
    private readonly url: URL,
    private readonly apiKey?: string,
    isMultichannel = false,
  ) {
    // The server does not say how many it has. A file's channels are counted too late to wait for room.
    this.workers = isMultichannel ? 1 : 4;
  }

  async *stream(audio: AsyncIterable<Uint8Array>, options: StreamOptions): AsyncGenerator<ServerMessage> {
    for (let isFirstTry = true; ; isFirstTry = false) {
      const hadOthers = this.admittedCount > 0;
      let hasBegun = false;
      try {
        for await (const message of this.connect(audio, options)) {
          hasBegun = true;
          yield message;
        }
        return;
      } catch (error) {
        // If our own streams are what fills the server, there will be room soon. Audio cannot be read a second time.
        const isFull = !hasBegun && error instanceof StreamError && error.code === 'over_capacity';
        if (!isFull || !(isFirstTry || hadOthers || this.admittedCount > 0)) throw error;
        await sleep(RETRY_MS);
      }
    }
  }

  private async *connect(audio: AsyncIterable<Uint8Array>, options: StreamOptions): AsyncGenerator<ServerMessage> {
    const url = new URL(this.url);
    const { blockMs, boost, phrases, grammar, pronunciations, knownSpeakers = [], ...query } = options;
    const configure = { type: 'configure', blockMs, boost, phrases, grammar, pronunciations };
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const headers = this.apiKey ? { authorization: `Bearer ${this.apiKey}` } : undefined;
    const socket = new WebSocket(url, { headers, handshakeTimeout: HANDSHAKE_TIMEOUT_MS });
    let isAdmitted = false;
    let readFailure: unknown;
    try {
      for await (const message of receive(socket, url.host)) {
        if (message.type === 'error') throw new StreamError(message.code, message.message);
        if (message.type === 'warning' && message.code === 'invalid_setting') {
          throw new StreamError('invalid_option', message.message.replace(/ Nothing was changed\.$/, ''));
        }
        if (message.type === 'warning' && message.message.includes('"redact" is unknown')) {
          throw new Error(`${url.host} does not redact. Upgrade it.`);
        }
        if (message.type === 'ready' && !isAdmitted) {
          if (knownSpeakers.length > 0 && !message.maxKnownSpeakers) {
            throw new Error(`${url.host} takes no samples of voices. Upgrade it, or leave --speaker out.`);
          }
          isAdmitted = true;
          this.admittedCount++;
          if (blockMs !== undefined || namesVocabulary(options)) socket.send(JSON.stringify(configure));
          sendAudio(socket, framesOf(knownSpeakers, audio)).catch((error) => {
            readFailure = error;
            socket.terminate();
          });
        }
        yield message;
        if (message.type === 'done') return;
      }
    } catch (error) {
      throw readFailure ?? error;
    } finally {
      if (isAdmitted) this.admittedCount--;
      // Nothing reads the socket from here on, and a late fault must not end the process.
      socket.on('error', () => {}).close(1000);
    }
  }
}

import { StreamError } from '../../contract/errors.js';
import { openCompressed } from '../compressed/open.js';
import { type Decoder, onceEach, type Pcm, type PcmPieces, type Planes, planeOf } from '../decoder.js';
import { joinSamples } from '../sample-formats.js';
import type { Call, Opening, Reply, Request, Turn } from './messages.js';

/** A turn ends with this much audio, so that other streams get theirs and nothing is decoded far ahead of its use. */
const TURN_SAMPLES = 16_000;

interface HostedStream {
  readonly decoder: Decoder;
  /** What is left of the latest call. */
  pieces?: Iterator<Pcm> | AsyncIterator<Pcm>;
}

function begin(decoder: Decoder, call: Call): PcmPieces {
  if (call.type === 'decode') return decoder.decode(call.bytes);
  return call.type === 'end' ? decoder.end() : (decoder.flush?.() ?? []);
}

function describe(error: unknown): Turn['failure'] {
  if (error instanceof StreamError) return { code: error.code, message: error.message };
  return error instanceof Error ? { message: error.message, stack: error.stack } : { message: String(error) };
}

/** The decoder thread's side: holds each stream's decoder, and serves calls in the order they come. */
export class DecoderHost {
  private readonly streams = new Map<number, HostedStream>();

  constructor(private readonly post: (reply: Reply, transfer?: ArrayBuffer[]) => void) {}

  handle(request: Request): void {
    if (request.type === 'ping') this.post(request);
    else if (request.type === 'open') this.open(request.stream, request);
    else if (request.type === 'close') this.close(request.stream);
    else this.takeTurn(request.stream, request);
  }

  private open(stream: number, { format, sampleRate, channel, multichannel }: Opening): void {
    const warn = onceEach((code, message) => this.post({ stream, type: 'warning', code, message }));
    const wake = (): void => this.post({ stream, type: 'wake' });
    this.streams.set(stream, { decoder: openCompressed(format, { sampleRate, channel, multichannel, warn, wake }) });
  }

  private close(stream: number): void {
    this.streams.get(stream)?.decoder.close?.();
    this.streams.delete(stream);
  }

  private async takeTurn(stream: number, call: Call): Promise<void> {
    const hosted = this.streams.get(stream);
    if (!hosted) return;
    const taken: Planes[] = [];
    let hasMore = true;
    let failure: Turn['failure'];
    try {
      if (call.type !== 'more' || !hosted.pieces) {
        const pieces = begin(hosted.decoder, call);
        hosted.pieces = Symbol.asyncIterator in pieces ? pieces[Symbol.asyncIterator]() : pieces[Symbol.iterator]();
      }
      for (let count = 0; count < TURN_SAMPLES; ) {
        const next = await hosted.pieces.next();
        hasMore = !next.done;
        if (next.done) break;
        taken.push(next.value.planes);
        count += next.value.planes[0].length;
      }
    } catch (error) {
      failure = describe(error);
    }
    const length = Math.max(0, ...taken.map((piece) => piece.length));
    const planes = Array.from({ length }, (_, channel) => joinSamples(taken.map((piece) => planeOf(piece, channel))));
    this.post(
      { stream, type: 'turn', planes, hasMore, failure },
      planes.map(({ buffer }) => buffer),
    );
  }
}

import { ByteQueue } from './byte-queue.js';
import { type Decoder, ForeignCodec, type Pcm, type PcmPieces } from './decoder.js';

/** A header names its codec long before this. */
const MAX_HEADER_BYTES = 2 ** 21;

/** Keeps a stream's first bytes, so that another decoder can start over if the header names a codec that is not ours. */
export class FallbackDecoder implements Decoder {
  private header?: ByteQueue = new ByteQueue();

  constructor(
    private decoder: Decoder,
    private readonly openOther: (soundTrack: number) => Decoder,
  ) {}

  decode(bytes: Uint8Array): PcmPieces {
    return this.header ? this.decodeHeader(this.header, bytes) : this.decoder.decode(bytes);
  }

  flush(): PcmPieces {
    return this.decoder.flush?.() ?? [];
  }

  end(): PcmPieces {
    return this.decoder.end();
  }

  close(): void {
    this.decoder.close?.();
  }

  private async *decodeHeader(header: ByteQueue, bytes: Uint8Array): AsyncGenerator<Pcm> {
    header.push(bytes);
    try {
      for await (const piece of this.decoder.decode(bytes)) {
        this.header = undefined;
        yield piece;
      }
      if (header.length > MAX_HEADER_BYTES) this.header = undefined;
    } catch (error) {
      if (!(error instanceof ForeignCodec) || !this.header) throw error;
      this.header = undefined;
      this.decoder.close?.();
      this.decoder = this.openOther(error.soundTrack);
      yield* this.decoder.decode(header.take());
    }
  }
}

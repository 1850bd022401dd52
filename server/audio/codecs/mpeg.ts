import type { MPEGDecoder } from 'mpg123-decoder';
import { type Codec, whenReady } from './codec.js';

/** Takes whole frames of MPEG audio, all at one rate. */
export class MpegCodec implements Codec {
  readonly name = 'MP3';
  private library?: MPEGDecoder;

  constructor(
    readonly sampleRate: number,
    readonly channels: number,
    readonly delaySamples: number,
  ) {}

  async decode(frame: Uint8Array): Promise<Float32Array[] | undefined> {
    this.library ??= await whenReady(new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false }));
    const { channelData, errors } = this.library.decode(frame);
    // The library gives two channels even for one.
    return errors.length === 0 ? channelData.slice(0, this.channels) : undefined;
  }
}

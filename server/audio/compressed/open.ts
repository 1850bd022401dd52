import type { CompressedFormat, Decoder, DecoderContext } from '../decoder.js';
import { ResamplingDecoder } from '../resampling-decoder.js';
import { FlacDecoder } from './flac.js';
import { Mp3Decoder } from './mp3.js';
import { Mp4Decoder } from './mp4.js';
import { OggDecoder } from './ogg.js';
import { WebmDecoder } from './webm.js';

const DECODERS: Record<CompressedFormat, new (context: DecoderContext) => Decoder> = {
  FLAC: FlacDecoder,
  MP3: Mp3Decoder,
  Ogg: OggDecoder,
  WebM: WebmDecoder,
  MP4: Mp4Decoder,
};

/** A decoder that runs on the calling thread. */
export function openCompressed(format: CompressedFormat, context: DecoderContext): Decoder {
  return new ResamplingDecoder(new DECODERS[format](context), context.sampleRate);
}

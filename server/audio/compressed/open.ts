import type { CompressedFormat, Decoder, DecoderContext } from '../decoder.js';
import { FallbackDecoder } from '../fallback-decoder.js';
import { ResamplingDecoder } from '../resampling-decoder.js';
import { SurroundDecoder } from '../surround/surround-decoder.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { FlacDecoder } from './flac.js';
import { Mp3Decoder } from './mp3.js';
import { Mp4Decoder } from './mp4.js';
import { OggDecoder } from './ogg.js';
import { SpooledDecoder } from './spooled-decoder.js';
import { WebmDecoder } from './webm.js';

function openSource(format: CompressedFormat, context: DecoderContext): Decoder {
  switch (format) {
    case 'FLAC':
      return new FlacDecoder(context);
    case 'MP3':
      return new Mp3Decoder(context);
    case 'Ogg':
      return new OggDecoder(context);
    case 'WebM':
      return new FallbackDecoder(new WebmDecoder(context), (track) => new FfmpegDecoder('Matroska', context, track));
    case 'MP4':
      return new Mp4Decoder(context);
    case 'CAF':
      // Its table of packets follows the audio.
      return new SpooledDecoder(format, context);
    default:
      return new FfmpegDecoder(format, context);
  }
}

/** A decoder that runs on the calling thread. */
export function openCompressed(format: CompressedFormat, context: DecoderContext): Decoder {
  return new ResamplingDecoder(new SurroundDecoder(openSource(format, context), context), context.sampleRate);
}

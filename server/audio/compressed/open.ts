import type { CompressedFormat, Decoder, DecoderContext } from '../decoder.js';
import { FallbackDecoder } from '../fallback-decoder.js';
import { ResamplingDecoder } from '../resampling-decoder.js';
import { FfmpegDecoder } from './ffmpeg-decoder.js';
import { FlacDecoder } from './flac.js';
import { Mp3Decoder } from './mp3.js';
import { Mp4Decoder } from './mp4.js';
import { OggDecoder } from './ogg.js';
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
      return new FallbackDecoder(new WebmDecoder(context), () => new FfmpegDecoder('Matroska', context));
    case 'MP4':
      return new Mp4Decoder(context);
    default:
      // CAF's table of packets follows the audio.
      return new FfmpegDecoder(format, context, format === 'CAF');
  }
}

/** A decoder that runs on the calling thread. */
export function openCompressed(format: CompressedFormat, context: DecoderContext): Decoder {
  return new ResamplingDecoder(openSource(format, context), context.sampleRate);
}

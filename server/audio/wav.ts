import { StreamError, type Warn } from '../errors.js';
import { ByteQueue } from './byte-queue.js';
import { CUT_OFF, checkLayout, type Decoder, type Pcm } from './decoder.js';
import { RawDecoder, type RawLayout } from './raw.js';
import { SAMPLE_FORMATS, type SampleFormat } from './sample-formats.js';

const RIFF_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const PLAIN_FORMAT_BYTES = 16;
const EXTENSIBLE_FORMAT_BYTES = 40;
const EXTENSIBLE_TAG = 0xfffe;
/** A recorder that cannot go back to its header gives the length as 0, or as about 2 or 4 GiB. */
const LEAST_PLACEHOLDER_LENGTH = 0x7fff0000;

const { u8, s16le, s24le, s32le, f32le, f64le, alaw, mulaw } = SAMPLE_FORMATS;
const FORMATS_BY_TAG: Record<number, readonly SampleFormat[]> = {
  1: [u8, s16le, s24le, s32le],
  3: [f32le, f64le],
  6: [alaw],
  7: [mulaw],
};
const REFUSED_TAGS: Record<number, string> = { 2: 'Microsoft ADPCM', 17: 'IMA ADPCM', 49: 'GSM', 85: 'MP3' };

function damaged(fault: string): StreamError {
  return new StreamError('invalid_audio', `The WAV header is damaged: ${fault}. Export the recording again.`);
}

function readFormatChunk(chunk: DataView): RawLayout {
  if (chunk.byteLength < PLAIN_FORMAT_BYTES) throw damaged('its fmt chunk is too short');
  const isExtensible = chunk.getUint16(0, true) === EXTENSIBLE_TAG && chunk.byteLength === EXTENSIBLE_FORMAT_BYTES;
  const tag = chunk.getUint16(isExtensible ? 24 : 0, true);
  const layout = { channels: chunk.getUint16(2, true), sampleRate: chunk.getUint32(4, true) };
  const bits = chunk.getUint16(14, true);
  checkLayout(layout, 'The WAV header', 'invalid_audio');

  const format = FORMATS_BY_TAG[tag]?.find(({ bytes }) => bytes === Math.ceil(bits / 8));
  if (format) return { format, ...layout };
  const codec = REFUSED_TAGS[tag] ?? `${bits}-bit audio of format ${tag}`;
  throw new StreamError(
    'unsupported_audio',
    `This WAV holds ${codec}, which is not supported. Convert it to 16-bit PCM.`,
  );
}

/** RIFF and RF64 WAVE. Chunks other than `fmt ` and `data` are skipped as they pass, however long they are. */
export class WavDecoder implements Decoder {
  private readonly header = new ByteQueue();
  private layout?: RawLayout;
  private data?: RawDecoder;
  private dataBytesLeft = Infinity;

  constructor(private readonly warn: Warn) {
    this.header.skip(RIFF_HEADER_BYTES);
  }

  decode(bytes: Uint8Array): Pcm[] {
    if (this.data) {
      const audio = bytes.subarray(0, Math.min(bytes.length, this.dataBytesLeft));
      this.dataBytesLeft -= audio.length;
      return this.data.decode(audio);
    }
    this.header.push(bytes);
    this.data = this.findData();
    return this.data ? this.decode(this.header.take()) : [];
  }

  end(): Pcm[] {
    const isShort = this.dataBytesLeft > 0 && this.dataBytesLeft < Infinity;
    if (this.data && !isShort) return this.data.end();
    this.warn('truncated_audio', CUT_OFF);
    return [];
  }

  private findData(): RawDecoder | undefined {
    const { header } = this;
    while (header.length >= CHUNK_HEADER_BYTES) {
      const chunkBytes = header.view.getUint32(4, true);
      if (header.has('data')) {
        header.skip(CHUNK_HEADER_BYTES);
        return this.startData(chunkBytes);
      }
      if (header.has('fmt ')) {
        const wanted = Math.min(chunkBytes, EXTENSIBLE_FORMAT_BYTES);
        if (header.length < CHUNK_HEADER_BYTES + wanted) break;
        const { buffer, byteOffset } = header.bytes;
        this.layout = readFormatChunk(new DataView(buffer, byteOffset + CHUNK_HEADER_BYTES, wanted));
      }
      const paddingBytes = chunkBytes % 2;
      header.skip(CHUNK_HEADER_BYTES + chunkBytes + paddingBytes);
    }
    return undefined;
  }

  private startData(dataBytes: number): RawDecoder {
    if (!this.layout) throw damaged('no fmt chunk comes before the audio');
    if (dataBytes === 0 || dataBytes >= LEAST_PLACEHOLDER_LENGTH) return new RawDecoder(this.layout, this.warn);
    const { format, channels, sampleRate } = this.layout;
    this.dataBytesLeft = dataBytes;
    const totalSeconds = dataBytes / (format.bytes * channels * sampleRate);
    return new RawDecoder({ ...this.layout, totalSeconds }, this.warn);
  }
}

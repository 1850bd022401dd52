import { ByteQueue, viewOf } from './byte-queue.js';
import {
  CUT_OFF,
  checkLayout,
  type Decoder,
  type DecoderContext,
  damagedHeader,
  ForeignCodec,
  type Pcm,
} from './decoder.js';
import { RawDecoder, type RawLayout } from './raw.js';
import { paddedFormat, SAMPLE_FORMATS, type SampleFormat } from './sample-formats.js';
import { wavSurround } from './surround/layouts.js';

const RIFF_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const PLAIN_FORMAT_BYTES = 16;
const EXTENSIBLE_FORMAT_BYTES = 40;
const EXTENSIBLE_TAG = 0xfffe;
/** A recorder that cannot go back to its header gives the length as 0, or as about 2 or 4 GiB. */
const LEAST_PLACEHOLDER_LENGTH = 0x7fff0000;
/** More than this after the audio, in no chunk, is more audio. */
const MAX_STRAY_BYTES = 4096;

const { u8, s16le, s24le, s32le, f32le, f64le, alaw, mulaw } = SAMPLE_FORMATS;
const FORMATS_BY_TAG: Record<number, readonly SampleFormat[]> = {
  1: [u8, s16le, s24le, s32le],
  3: [f32le, f64le],
  6: [alaw],
  7: [mulaw],
};
const FOREIGN_TAGS: Record<number, string> = { 2: 'Microsoft ADPCM', 17: 'IMA ADPCM', 49: 'GSM', 85: 'MP3' };

function readFormatChunk(chunk: DataView): RawLayout {
  if (chunk.byteLength < PLAIN_FORMAT_BYTES) throw damagedHeader('WAV', 'its fmt chunk is too short');
  const isExtensible = chunk.getUint16(0, true) === EXTENSIBLE_TAG && chunk.byteLength === EXTENSIBLE_FORMAT_BYTES;
  const tag = chunk.getUint16(isExtensible ? 24 : 0, true);
  const layout = { channels: chunk.getUint16(2, true), sampleRate: chunk.getUint32(4, true) };
  const bits = chunk.getUint16(14, true);
  checkLayout(layout, 'The WAV header', 'invalid_audio');

  // ALSA gives each sample of 24 bits four bytes, which only the block size shows.
  const isPadded = tag === 1 && bits > 16 && bits <= 24 && chunk.getUint16(12, true) === 4 * layout.channels;
  const format = isPadded
    ? paddedFormat(bits)
    : FORMATS_BY_TAG[tag]?.find(({ bytes }) => bytes === Math.ceil(bits / 8));
  const surround = wavSurround(layout.channels, isExtensible ? chunk.getUint32(20, true) : undefined);
  if (format) return { format, ...layout, surround };
  throw new ForeignCodec(`a WAV of ${FOREIGN_TAGS[tag] ?? `${bits}-bit audio of format ${tag}`}`);
}

export function startsWav(head: ByteQueue): boolean {
  return ['RIFF', 'RF64', 'BW64'].some((id) => head.has(id)) && head.has('WAVE', 8);
}

function isChunkId(bytes: Uint8Array): boolean {
  return bytes.subarray(0, 4).every((byte) => byte >= 0x20 && byte < 0x7f);
}

/**
 * RIFF and RF64 WAVE. Chunks that do not bear on the audio are skipped as they pass, however long they are. Another
 * file may follow, as some recorders send one for each slice of time.
 */
export class WavDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private layout?: RawLayout;
  /** RF64 gives the length of the audio in a chunk of its own. */
  private longDataBytes = 0;
  private data?: RawDecoder;
  private dataBytesLeft = 0;
  private paddingBytes = 0;

  constructor(private readonly context: DecoderContext) {}

  *decode(bytes: Uint8Array): Generator<Pcm> {
    const { queue } = this;
    queue.push(bytes);
    while (queue.length > 0) {
      if (this.data && this.dataBytesLeft > 0) {
        const audio = queue.take(this.dataBytesLeft);
        this.dataBytesLeft -= audio.length;
        yield* this.data.decode(audio);
        if (this.dataBytesLeft === 0) queue.skip(this.paddingBytes);
      } else if (!this.readChunk()) return;
    }
  }

  end(): Pcm[] {
    const isShort = this.dataBytesLeft > 0 && this.dataBytesLeft < Infinity;
    if (this.data && !isShort) return this.data.end();
    this.context.warn('truncated_audio', CUT_OFF);
    return [];
  }

  /** False if more bytes are needed. */
  private readChunk(): boolean {
    const { queue } = this;
    if (queue.length < CHUNK_HEADER_BYTES || (queue.has('RIFF') && queue.length < RIFF_HEADER_BYTES)) return false;
    const chunkBytes = queue.view.getUint32(4, true);
    if (startsWav(queue)) queue.skip(RIFF_HEADER_BYTES);
    else if (queue.has('data')) this.startData(chunkBytes);
    else if (this.data && (queue.has('TAG') || queue.has('ID3'))) queue.skip(Infinity);
    else if (this.data && !isChunkId(queue.bytes)) return this.resumeData();
    else return this.passChunk(chunkBytes);
    return true;
  }

  private passChunk(chunkBytes: number): boolean {
    const { queue } = this;
    const end = CHUNK_HEADER_BYTES + Math.min(chunkBytes, EXTENSIBLE_FORMAT_BYTES);
    if (queue.length < end) return false;
    const body = viewOf(queue.bytes.subarray(CHUNK_HEADER_BYTES, end));
    if (queue.has('fmt ')) this.layout = readFormatChunk(body);
    if (queue.has('ds64') && chunkBytes >= 16) this.longDataBytes = Number(body.getBigInt64(8, true));
    queue.skip(CHUNK_HEADER_BYTES + chunkBytes + (chunkBytes % 2));
    return true;
  }

  private startData(statedBytes: number): void {
    if (!this.layout) throw damagedHeader('WAV', 'no fmt chunk comes before the audio');
    const isPlaceholder = statedBytes === 0 || statedBytes >= LEAST_PLACEHOLDER_LENGTH;
    const dataBytes = isPlaceholder ? Math.max(0, this.longDataBytes) : statedBytes;
    const { format, channels, sampleRate } = this.layout;
    const totalSeconds = dataBytes / (format.bytes * channels * sampleRate) || undefined;
    this.queue.skip(CHUNK_HEADER_BYTES);
    this.data = new RawDecoder({ ...this.layout, totalSeconds }, this.context);
    this.dataBytesLeft = dataBytes || Infinity;
    this.paddingBytes = dataBytes % 2;
  }

  /** Some recorders write the header once, with the length of their first buffer. */
  private resumeData(): boolean {
    if (this.queue.length <= MAX_STRAY_BYTES) return false;
    const message = 'The WAV goes on beyond the length in its header; the rest is read as audio. Give the length as 0.';
    this.context.warn('damaged_audio', message);
    this.dataBytesLeft = Infinity;
    return true;
  }
}

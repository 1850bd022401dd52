import { StreamError, type Warn } from '../errors.js';
import { ByteQueue } from './byte-queue.js';
import type { Decoder, PcmPieces } from './decoder.js';
import { FlacDecoder } from './flac.js';
import { WavDecoder } from './wav.js';

const SIGNATURE_BYTES = 12;
const ID3_HEADER_BYTES = 10;

interface Container {
  readonly name: string;
  matches(head: ByteQueue): boolean;
  /** Absent for a format that is known only to be refused by name. */
  readonly Decoder?: new (
    warn: Warn,
  ) => Decoder;
}

/** MPEG audio has no file header. Layer 0 is AAC in ADTS frames, and layer 1 is MP3. */
function isMpegFrame({ bytes }: ByteQueue, layer: number): boolean {
  return bytes[0] === 0xff && (bytes[1] & 0xe6) === (0xe0 | (layer << 1));
}

const CONTAINERS: readonly Container[] = [
  {
    name: 'WAV',
    matches: (head) => (head.has('RIFF') || head.has('RF64')) && head.has('WAVE', 8),
    Decoder: WavDecoder,
  },
  { name: 'FLAC', matches: (head) => head.has('fLaC'), Decoder: FlacDecoder },
  { name: 'Ogg', matches: (head) => head.has('OggS') },
  { name: 'WebM or Matroska', matches: (head) => head.has('\x1a\x45\xdf\xa3') },
  { name: 'MP4 or M4A', matches: (head) => head.has('ftyp', 4) },
  { name: 'AIFF', matches: (head) => head.has('FORM') && head.has('AIF', 8) },
  { name: 'AVI', matches: (head) => head.has('RIFF') && head.has('AVI ', 8) },
  { name: 'big-endian WAV', matches: (head) => head.has('RIFX') },
  { name: 'CAF', matches: (head) => head.has('caff') },
  { name: 'AMR', matches: (head) => head.has('#!AMR') },
  { name: 'Sun AU', matches: (head) => head.has('.snd') },
  { name: 'NIST SPHERE', matches: (head) => head.has('NIST_1A') },
  { name: 'WMA', matches: (head) => head.has('\x30\x26\xb2\x75') },
  { name: 'MP3', matches: (head) => isMpegFrame(head, 1) },
  { name: 'AAC', matches: (head) => isMpegFrame(head, 0) },
];

function id3TagBytes(header: Uint8Array): number {
  const bodyBytes = header.subarray(6, ID3_HEADER_BYTES).reduce((size, byte) => (size << 7) | (byte & 0x7f), 0);
  const hasFooter = (header[5] & 0x10) !== 0;
  return bodyBytes + ID3_HEADER_BYTES * (hasFooter ? 2 : 1);
}

/** Recognises a format from its first bytes, and hands the stream to that format's decoder. */
export class ContainerDecoder implements Decoder {
  private readonly head = new ByteQueue();
  private isEmpty = true;
  private decoder?: Decoder;

  constructor(private readonly warn: Warn) {}

  decode(bytes: Uint8Array): PcmPieces {
    if (this.decoder) return this.decoder.decode(bytes);
    const { head } = this;
    this.isEmpty &&= bytes.length === 0;
    head.push(bytes);
    while (head.length >= SIGNATURE_BYTES && head.has('ID3')) head.skip(id3TagBytes(head.bytes));
    if (head.length < SIGNATURE_BYTES) return [];

    const container = CONTAINERS.find(({ matches }) => matches(head));
    if (!container?.Decoder) throw refusal(container?.name);
    this.decoder = new container.Decoder(this.warn);
    return this.decoder.decode(head.take());
  }

  flush(): PcmPieces {
    return this.decoder?.flush?.() ?? [];
  }

  end(): PcmPieces {
    if (!this.decoder && !this.isEmpty) throw refusal();
    return this.decoder?.end() ?? [];
  }
}

function refusal(formatName?: string): StreamError {
  const message = formatName
    ? `The audio is ${formatName}, which is not supported. Convert it to WAV or FLAC.`
    : 'The audio is neither WAV nor FLAC. Convert it, or if it is a stream of raw samples give its encoding and sampleRate.';
  return new StreamError('unsupported_audio', message);
}

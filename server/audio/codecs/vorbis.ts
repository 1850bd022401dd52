import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import { hasText, viewOf } from '../byte-queue.js';
import { damagedHeader } from '../decoder.js';
import { type Surround, vorbisSurround } from '../surround/layouts.js';
import { type Codec, whenReady } from './codec.js';

const IDENTIFICATION_BYTES = 30;

type LibraryPages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];

export class VorbisCodec implements Codec {
  readonly name = 'Vorbis';
  readonly sampleRate: number;
  readonly channels: number;
  readonly surround?: Surround;
  readonly delaySamples = 0;
  readonly lagSamples: number;
  private readonly identification: Uint8Array;
  private setup?: Uint8Array;
  private library?: OggVorbisDecoder;

  constructor(identification: Uint8Array) {
    if (identification.length < IDENTIFICATION_BYTES || !hasText(identification, '\x01vorbis')) {
      throw damagedHeader('Vorbis', 'it has no identification');
    }
    this.identification = identification.slice();
    this.channels = identification[11];
    this.surround = vorbisSurround(this.channels);
    // Blocks overlap by half, and this is the size of the long ones.
    this.lagSamples = 2 ** (identification[28] >> 4) / 2;
    this.sampleRate = viewOf(identification).getUint32(12, true);
  }

  async decode(packet: Uint8Array): Promise<Float32Array[] | undefined> {
    if (hasText(packet, '\x05vorbis')) this.setup ??= packet.slice();
    const isAudio = packet.length > 0 && packet[0] % 2 === 0;
    if (!isAudio) return [];
    if (!this.setup) throw damagedHeader('Vorbis', 'it has no codebooks');
    this.library ??= await whenReady(new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder());
    // The library takes packets only inside parsed pages. It reads the two headers from the first such page.
    const page = { data: this.identification, codecFrames: [{ data: packet, header: { vorbisSetup: this.setup } }] };
    const { channelData, errors } = await this.library.decodeOggPages([page] as unknown as LibraryPages);
    return errors.length === 0 ? channelData : undefined;
  }
}

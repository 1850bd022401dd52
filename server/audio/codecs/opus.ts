import type { OpusDecoder } from 'opus-decoder';
import { hasText, viewOf } from '../byte-queue.js';
import { damagedHeader, unsupported } from '../decoder.js';
import { type Surround, vorbisSurround } from '../surround/layouts.js';
import { type Codec, whenReady } from './codec.js';

/** Opus counts time at this rate, whatever went in or comes out. */
export const OPUS_CLOCK_RATE = 48_000;
const HEAD_BYTES = 19;
const SURROUND_FAMILY = 1;
const PROJECTION_FAMILY = 3;
/** The size of the library's buffer: twice the highest bit rate of a 60 ms packet that does any good. */
const MAX_PACKET_BYTES_PER_CHANNEL = 3840;

type OpusRate = 16_000 | 48_000;

interface Mapping {
  readonly streamCount: number;
  readonly coupledStreamCount: number;
  readonly channelMappingTable: number[];
}

function readMapping(head: Uint8Array, channels: number): Mapping {
  const family = head[HEAD_BYTES - 1];
  if (family === PROJECTION_FAMILY) throw unsupported('ambisonic Opus');
  const [streamCount, coupledStreamCount, ...table] =
    family === 0 ? [1, channels - 1, 0, 1] : head.subarray(HEAD_BYTES, HEAD_BYTES + 2 + channels);
  const channelMappingTable = table.slice(0, channels);
  const isValid =
    channelMappingTable.length === channels &&
    streamCount > 0 &&
    streamCount <= channels &&
    coupledStreamCount <= streamCount &&
    channelMappingTable.every((source) => source < streamCount + coupledStreamCount || source === 255);
  if (!isValid) throw damagedHeader('Opus', 'its channels do not add up');
  return { streamCount, coupledStreamCount, channelMappingTable };
}

export class OpusCodec implements Codec {
  readonly name = 'Opus';
  readonly sampleRate: OpusRate;
  readonly channels: number;
  readonly surround?: Surround;
  readonly delaySamples: number;
  private readonly mapping: Mapping;
  private readonly gain: number;
  private library?: OpusDecoder<OpusRate>;

  constructor(head: Uint8Array, wantedRate: number) {
    if (head.length < HEAD_BYTES || !hasText(head, 'OpusHead')) throw damagedHeader('Opus', 'it has no OpusHead');
    const view = viewOf(head);
    // Decoding at the lower rate costs less, and spares the resampler.
    this.sampleRate = wantedRate <= 16_000 ? 16_000 : OPUS_CLOCK_RATE;
    this.channels = head[9];
    this.surround = head[HEAD_BYTES - 1] === SURROUND_FAMILY ? vorbisSurround(this.channels) : undefined;
    this.delaySamples = Math.round((view.getUint16(10, true) * this.sampleRate) / OPUS_CLOCK_RATE);
    this.gain = 10 ** (view.getInt16(16, true) / 256 / 20);
    this.mapping = readMapping(head, this.channels);
  }

  async decode(packet: Uint8Array): Promise<Float32Array[] | undefined> {
    const { sampleRate, channels, gain } = this;
    if (packet.length === 0 || hasText(packet, 'OpusTags')) return [];
    if (packet.length > MAX_PACKET_BYTES_PER_CHANNEL * channels) return undefined;
    this.library ??= await whenReady(
      new (await import('opus-decoder')).OpusDecoder<OpusRate>({ sampleRate, channels, ...this.mapping }),
    );
    const { channelData, errors } = this.library.decodeFrame(packet);
    if (errors.length > 0) return undefined;
    return gain === 1 ? channelData : channelData.map((plane) => plane.map((sample) => sample * gain));
  }
}

import { quote } from '../../contract/errors.js';
import { viewOf } from '../byte-queue.js';
import type { Codec } from '../codecs/codec.js';
import { FlacCodec } from '../codecs/flac.js';
import { OpusCodec } from '../codecs/opus.js';
import { VorbisCodec } from '../codecs/vorbis.js';
import { damagedHeader, ForeignCodec } from '../decoder.js';
import { deinterleave } from '../raw.js';
import { SAMPLE_FORMATS, type SampleFormat } from '../sample-formats.js';
import { standardSurround } from '../surround/layouts.js';
import { LACING, readUnsigned, unlace } from './ebml.js';

/** The ids of the fields of a track's entry that are read. */
export const TRACK_FIELDS = {
  number: 0xd7,
  codec: 0x86,
  setup: 0x63a2,
  rate: 0xb5,
  channels: 0x9f,
  bits: 0x6264,
  enabled: 0xb9,
  default: 0x88,
  commentary: 0x55af,
  description: 0x55ab,
};

/** The bodies of those fields, by id. */
export type TrackEntry = Map<number, Uint8Array>;

const { u8, s16le, s24le, s32le, f32le, f64le } = SAMPLE_FORMATS;
const PCM_FORMATS = new Map<string, readonly SampleFormat[]>([
  ['A_PCM/INT/LIT', [u8, s16le, s24le, s32le]],
  ['A_PCM/FLOAT/IEEE', [f32le, f64le]],
]);

function field(entry: TrackEntry, name: keyof typeof TRACK_FIELDS): Uint8Array {
  return entry.get(TRACK_FIELDS[name]) ?? new Uint8Array(0);
}

export function readFloat(body: Uint8Array): number {
  if (body.length === 4) return viewOf(body).getFloat32(0);
  return body.length === 8 ? viewOf(body).getFloat64(0) : 0;
}

function codecIdOf(entry: TrackEntry): string {
  return new TextDecoder().decode(field(entry, 'codec')).replaceAll('\0', '');
}

function isSound(entry: TrackEntry): boolean {
  return codecIdOf(entry).startsWith('A_');
}

export function trackNumberOf(entry: TrackEntry): number {
  return readUnsigned(field(entry, 'number'));
}

/** The higher, the sooner a player takes it. */
function rankOf(entry: TrackEntry): number {
  const flag = (name: keyof typeof TRACK_FIELDS, unsaid: number): number =>
    field(entry, name).length > 0 ? Math.sign(readUnsigned(field(entry, name))) : unsaid;
  const isAside = flag('commentary', 0) || flag('description', 0);
  return 4 * flag('enabled', 1) + 2 * flag('default', 1) - isAside;
}

/** Goes through a file's entries, and keeps the default sound track's, or else the first one's. */
export class TrackChoice {
  /** The one that is being read. */
  entry: TrackEntry = new Map();
  private chosen?: { readonly entry: TrackEntry; readonly soundTrack: number };
  private soundCount = 0;

  endEntry(): void {
    const { entry, chosen } = this;
    this.entry = new Map();
    if (!isSound(entry)) return;
    if (!chosen || rankOf(entry) > rankOf(chosen.entry)) this.chosen = { entry, soundTrack: this.soundCount };
    this.soundCount++;
  }

  /** Undefined if there is no sound. Throws if its codec is not ours. */
  choose(): TrackEntry | undefined {
    this.endEntry();
    if (!this.chosen) return undefined;
    const { entry, soundTrack } = this.chosen;
    const codecId = codecIdOf(entry);
    if (/^A_(OPUS|FLAC|VORBIS)$/.test(codecId) || pcmFormatOf(entry)) return entry;
    throw new ForeignCodec(`Matroska with the codec ${quote(codecId.slice('A_'.length))}`, soundTrack);
  }
}

function pcmFormatOf(entry: TrackEntry): SampleFormat | undefined {
  return PCM_FORMATS.get(codecIdOf(entry))?.find(({ bytes }) => 8 * bytes === readUnsigned(field(entry, 'bits')));
}

/** What Chromium's MediaRecorder writes for `codecs=pcm`. */
function openPcm(entry: TrackEntry, format: SampleFormat): Codec {
  const channels = readUnsigned(field(entry, 'channels')) || 1;
  const layout = { format, channels, sampleRate: Math.round(readFloat(field(entry, 'rate'))) };
  const decode = async (packet: Uint8Array): Promise<Float32Array[]> => deinterleave(viewOf(packet), layout, () => {});
  return { ...layout, name: 'WebM', delaySamples: 0, surround: standardSurround(channels), decode };
}

/** The codec of a track that `TrackChoice` has chosen. */
export async function openTrackCodec(entry: TrackEntry, wantedRate: number): Promise<Codec> {
  const codecId = codecIdOf(entry);
  const setup = field(entry, 'setup');
  const format = pcmFormatOf(entry);
  if (format) return openPcm(entry, format);
  if (codecId === 'A_OPUS') return new OpusCodec(setup, wantedRate);
  if (codecId === 'A_FLAC') return new FlacCodec(setup);
  const headers = unlace(setup, LACING.xiph);
  if (headers?.length !== 3) throw damagedHeader('Vorbis', 'it does not have three parts');
  const codec = new VorbisCodec(headers[0]);
  await codec.decode(headers[2]);
  return codec;
}

import { ByteQueue, viewOf } from '../byte-queue.js';
import { CUT_OFF, type Decoder, type DecoderContext, damagedHeader, type Pcm, unsupported } from '../decoder.js';
import { type ElementHeader, readElementHeader, readUnsigned, readVariable, unlace } from './ebml.js';
import { Track } from './track.js';
import { openTrackCodec, readFloat, TRACK_FIELDS, TrackChoice, trackNumberOf } from './webm-tracks.js';

const ID = {
  file: 0x1a45dfa3,
  segment: 0x18538067,
  info: 0x1549a966,
  tickNanoseconds: 0x2ad7b1,
  duration: 0x4489,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  audio: 0xe1,
  cluster: 0x1f43b675,
  clusterTime: 0xe7,
  blockGroup: 0xa0,
  block: 0xa1,
  simpleBlock: 0xa3,
};
const ENTERED = [ID.segment, ID.info, ID.tracks, ID.trackEntry, ID.audio, ID.cluster, ID.blockGroup];
const READ = [ID.tickNanoseconds, ID.duration, ID.clusterTime, ...Object.values(TRACK_FIELDS)];
const BLOCKS = [ID.block, ID.simpleBlock];
/** All else that may stand among the clusters: indexes, tags, attachments, padding, checksums and notes on a block. */
const PASSED = [
  0x114d9b74, 0x1c53bb6b, 0x1254c367, 0x1043a770, 0x1941a469, 0xec, 0xbf, 0xa7, 0xab, 0x5854, 0x9b, 0xfa, 0xfb, 0xa4,
  0x75a1, 0x75a2,
];
const KNOWN = new Set([ID.file, ...ENTERED, ...READ, ...BLOCKS, ...PASSED]);
/** The ids of a cluster and of a file, where reading can begin again after damage. */
const LANDMARKS = ['\x1f\x43\xb6\x75', '\x1a\x45\xdf\xa3'];
const MAX_HELD_BYTES = 2 ** 20;
/** After a block's track number: its time and its flags. */
const BLOCK_HEADER_BYTES = 3;

/** What is known of the file that is being read. */
class Segment {
  tickSeconds = 0.001;
  durationTicks = 0;
  clusterTicks?: number;
  readonly tracks = new TrackChoice();
  /** Where the list of tracks ends, until that is reached. */
  tracksEnd = Infinity;
  /** Set at the first cluster. */
  sound?: { readonly number: number; readonly track: Track };
  /** The furthest position that an element has promised. */
  statedEnd = 0;
}

/**
 * The default sound track of WebM or Matroska, a block at a time as it arrives. Live recorders do not know the sizes of
 * their clusters, so elements are read as one flat sequence: their ids tell what they belong to.
 */
export class WebmDecoder implements Decoder {
  private readonly queue = new ByteQueue();
  private segment = new Segment();
  private isLost = false;

  /** The recording starts with its first cluster, of sound or of pictures, unless it `startsAtZero`. */
  constructor(
    private readonly context: DecoderContext,
    private readonly startsAtZero = false,
  ) {}

  async *decode(bytes: Uint8Array): AsyncGenerator<Pcm> {
    const { queue } = this;
    queue.push(bytes);
    for (let element = this.findElement(); element; element = this.findElement()) {
      const { id, headerBytes, bodyBytes } = element;
      const isWanted = BLOCKS.includes(id) ? this.isSoundBlock(element) : READ.includes(id);
      if (isWanted === undefined) return;
      if (ENTERED.includes(id)) await this.enter(element);
      else if (!isWanted) this.pass(element);
      else if (bodyBytes > MAX_HELD_BYTES) this.loseTrack();
      else if (queue.length < headerBytes + bodyBytes) return;
      else if (BLOCKS.includes(id)) yield* this.play(queue.take(headerBytes + bodyBytes).subarray(headerBytes));
      else this.note(id, queue.take(headerBytes + bodyBytes).slice(headerBytes));
      this.checkTracks();
    }
  }

  end(): Pcm[] {
    const { queue, segment } = this;
    const isShort = queue.position + queue.length < segment.statedEnd || (!this.isLost && !queue.isSettled);
    if (isShort || !segment.sound) this.context.warn('truncated_audio', CUT_OFF);
    return [];
  }

  private findElement(): ElementHeader | undefined {
    while (!this.isLost || this.queue.skipTo(...LANDMARKS)) {
      this.isLost = false;
      const element = readElementHeader(this.queue.bytes);
      if (!element) break;
      const isSized = element.bodyBytes < Infinity || ENTERED.includes(element.id);
      if (element.isValid && isSized && (!this.segment.sound || KNOWN.has(element.id))) return element;
      this.loseTrack();
    }
    return undefined;
  }

  private loseTrack(): void {
    if (!this.segment.sound) throw damagedHeader('WebM', 'an element has no valid id or size');
    this.segment.sound.track.reportLoss();
    this.isLost = true;
    this.queue.skip(1);
  }

  /** Undefined if more bytes are needed to tell. */
  private isSoundBlock({ headerBytes }: ElementHeader): boolean | undefined {
    const trackNumber = readVariable(this.queue.bytes, headerBytes);
    return trackNumber && trackNumber.value === this.segment.sound?.number;
  }

  private async enter({ id, headerBytes, bodyBytes }: ElementHeader): Promise<void> {
    const { queue, segment } = this;
    queue.skip(headerBytes);
    if (bodyBytes < Infinity) segment.statedEnd = Math.max(segment.statedEnd, queue.position + bodyBytes);
    if (id === ID.cluster) segment.sound ??= await this.openSound();
    if (id === ID.tracks) segment.tracksEnd = queue.position + bodyBytes;
    if (id === ID.trackEntry) segment.tracks.endEntry();
  }

  /** Finds a codec that is not ours now, while little has been read that another decoder would need. */
  private checkTracks(): void {
    const { queue, segment } = this;
    if (queue.position < segment.tracksEnd || segment.sound) return;
    segment.tracksEnd = Infinity;
    segment.tracks.choose();
  }

  private pass({ id, headerBytes, bodyBytes }: ElementHeader): void {
    // A recorder that is started again begins a new file.
    if (id === ID.file) this.segment = new Segment();
    this.queue.skip(headerBytes + bodyBytes);
  }

  private note(id: number, body: Uint8Array): void {
    const { segment } = this;
    if (id === ID.clusterTime) this.noteClusterTime(readUnsigned(body));
    else if (id === ID.tickNanoseconds) segment.tickSeconds = readUnsigned(body) / 1e9;
    else if (id === ID.duration) segment.durationTicks = readFloat(body);
    else segment.tracks.entry.set(id, body);
  }

  private noteClusterTime(ticks: number): void {
    const { segment } = this;
    if (segment.clusterTicks === undefined)
      segment.sound?.track.startClock(this.startsAtZero ? 0 : ticks * segment.tickSeconds);
    segment.clusterTicks = ticks;
  }

  private async openSound(): Promise<Segment['sound']> {
    const { tracks, durationTicks, tickSeconds } = this.segment;
    const entry = tracks.choose();
    if (!entry) throw unsupported('WebM or Matroska video with no sound', 'Record it with a microphone.');
    const track = new Track(await openTrackCodec(entry, this.context.sampleRate), this.context);
    track.totalSeconds = durationTicks * tickSeconds || undefined;
    return { number: trackNumberOf(entry), track };
  }

  private async *play(block: Uint8Array): AsyncGenerator<Pcm> {
    const { sound, clusterTicks = 0, tickSeconds } = this.segment;
    const rest = block.subarray(readVariable(block, 0)?.bytes);
    const packets = rest.length >= BLOCK_HEADER_BYTES && unlace(rest.subarray(BLOCK_HEADER_BYTES), (rest[2] >> 1) & 3);
    if (!sound || !packets) return sound?.track.reportLoss();
    yield* sound.track.keepTime((clusterTicks + viewOf(rest).getInt16(0)) * tickSeconds);
    for (const packet of packets) yield* sound.track.play(packet);
  }
}

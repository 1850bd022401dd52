import type { ClientMessage } from './messages.js';

export const FRAME_BYTES = 32 * 1024;

/** What is used of a `Blob`, whose own type a project may not have. */
interface BlobLike {
  readonly size: number;
  slice(start: number, end?: number): BlobLike;
}

export type AudioData = ArrayBuffer | ArrayBufferView | BlobLike;

const VOCABULARY_KEYS = ['boost', 'phrases', 'grammar', 'pronunciations'];

export interface AudioFrame {
  data: Uint8Array | BlobLike;
  bytes: number;
}

type Frame = AudioFrame | { data: string; bytes: 0; settingNames: string[]; isOpening: boolean };

/** A `Blob` cannot change and may lie on disk. All else is copied, as recorders reuse their buffers. */
export function framesOf(audio: AudioData): AudioFrame[] {
  const isBlob = typeof (audio as BlobLike)?.size === 'number';
  const size = isBlob ? (audio as BlobLike).size : (audio as ArrayBuffer)?.byteLength;
  if (size === undefined) {
    throw new TypeError('Audio must be a typed array, an ArrayBuffer or a Blob. Decode base64 before sending it.');
  }
  const { buffer = audio as ArrayBuffer, byteOffset = 0 } = audio as ArrayBufferView;
  const source = isBlob ? (audio as BlobLike) : new Uint8Array(buffer, byteOffset, size);
  return Array.from({ length: Math.ceil(size / FRAME_BYTES) }, (_, index) => {
    const [start, end] = [index * FRAME_BYTES, Math.min((index + 1) * FRAME_BYTES, size)];
    return { data: source.slice(start, end), bytes: end - start };
  });
}

/** The audio from one byte of some frames up to another. */
export function cutOut(frames: readonly Frame[], start: number, end: number): AudioFrame[] {
  let place = 0;
  return frames.flatMap(({ data, bytes }) => {
    const [first, last] = [Math.max(0, start - place), Math.min(bytes, end - place)];
    place += bytes;
    if (first >= last) return [];
    return { data: last - first < bytes ? data.slice(first, last) : data, bytes: last - first } as AudioFrame;
  });
}

/** The audio and the commands that wait to be sent, or may have to be sent again, in their order. */
export class Outbox {
  /** Where in the stream's audio the kept part starts. */
  startByte = 0;
  /** How far the present connection has got. */
  sentByte = 0;
  /** All the audio that it has been given, and whether that is all there is. */
  addedBytes = 0;
  hasEnded = false;
  /** Once the server has refused a `configure`, none can be trusted to replace an earlier one. */
  keepsAllSettings = false;
  private sent: Frame[] = [];
  private waiting: Frame[] = [];

  get isDrained(): boolean {
    return this.waiting.length === 0;
  }

  /** Whether the next frame has the vocabulary that the stream was opened with. */
  get isAtFirstVocabulary(): boolean {
    const [frame] = this.waiting;
    return (
      'settingNames' in frame && frame.isOpening && frame.settingNames.some((name) => VOCABULARY_KEYS.includes(name))
    );
  }

  addAudio(audio: AudioData): void {
    for (const frame of framesOf(audio)) {
      this.waiting.push(frame);
      this.addedBytes += frame.bytes;
    }
  }

  addCommand({ type, ...settings }: ClientMessage, isOpening = false): void {
    const settingNames = Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : name));
    this.hasEnded ||= type === 'end';
    if (type === 'configure' && settingNames.length === 0) return;
    this.waiting.push({ data: JSON.stringify({ type, ...settings }), bytes: 0, settingNames, isOpening });
  }

  take(): Frame['data'] | undefined {
    const frame = this.waiting.shift();
    if (frame) this.sent.push(frame);
    this.sentByte += frame?.bytes ?? 0;
    return frame?.data;
  }

  /** What has been sent between two places in the audio, as far as it is kept. */
  between(startByte: number, endByte: number): AudioFrame[] {
    return cutOut(this.sent, startByte - this.startByte, endByte - this.startByte);
  }

  /** Starts over, for a new connection. */
  rewind(): void {
    this.waiting = this.sent.concat(this.waiting);
    this.sent = [];
    this.sentByte = this.startByte;
  }

  /** Lets go of what was sent before a place in the audio, but for the settings that still hold. */
  forgetBefore(byte: number): void {
    if (byte <= this.startByte || byte > this.sentByte) return;
    let settings: Extract<Frame, { data: string }>[] = [];
    while (this.startByte < byte) {
      const frame = this.sent.shift() as Frame;
      const forgotten = Math.min(frame.bytes, byte - this.startByte);
      this.startByte += forgotten;
      if (!('settingNames' in frame)) {
        this.sent.unshift(...cutOut([frame], forgotten, Infinity));
      } else if (frame.settingNames.length > 0) {
        const isKept = (name: string): boolean => this.keepsAllSettings || !frame.settingNames.includes(name);
        settings = [...settings.filter(({ settingNames }) => settingNames.some(isKept)), frame];
      }
    }
    this.sent.unshift(...settings);
  }
}

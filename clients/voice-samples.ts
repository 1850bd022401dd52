import type { SpeakerMessage, Word } from './messages.js';
import type { Plan } from './options.js';
import { type AudioFrame, cutOut, type Outbox } from './outbox.js';

/** Of each speaker. More would be surer, and would take longer to send. */
const KEPT_SECONDS = 8;

/** A `speaker` message, and the bytes that follow it. */
export type Sample = [header: SpeakerMessage, frames: readonly AudioFrame[]];

const sizeOf = (frames: readonly AudioFrame[]): number => frames.reduce((sum, { bytes }) => sum + bytes, 0);

/** The voices that a session is told of, so that it numbers them as the app does, and as the sessions before it did. */
export class VoiceSamples {
  /** By channel and speaker: the audio of their last words. */
  private readonly heard: AudioFrame[][][] = [];

  constructor(
    private readonly plan: Plan,
    private readonly outbox: Outbox,
  ) {}

  /** Takes words as they turn stable, while the outbox still has their audio. */
  keep(words: readonly Word[]): void {
    const { bytesPerSecond, sampleRate } = this.plan;
    if (!bytesPerSecond) return;
    const byteAt = (seconds: number): number => Math.round(seconds * sampleRate) * (bytesPerSecond / sampleRate);
    for (const { start, end, speaker, channel = 0 } of words) {
      if (speaker === undefined) return;
      this.heard[channel] ??= [];
      const frames = [...(this.heard[channel][speaker] ?? []), ...this.outbox.between(byteAt(start), byteAt(end))];
      this.heard[channel][speaker] = cutOut(frames, sizeOf(frames) - byteAt(KEPT_SECONDS), Infinity);
    }
  }

  /** A session that hears the stream from its start finds the same speakers by itself. */
  get all(): Sample[] {
    const { knownSpeakers, isMultichannel } = this.plan;
    const sampleOf = (frames: readonly AudioFrame[] = [], origin?: object): Sample => [
      { type: 'speaker', bytes: sizeOf(frames), ...origin },
      frames,
    ];
    const own = this.heard.flatMap((speakers, channel) =>
      [...speakers]
        .slice(knownSpeakers.length)
        .map((frames) => sampleOf(frames, { fromStream: true, ...(isMultichannel && { channel }) })),
    );
    return [...knownSpeakers.map((frames) => sampleOf(frames)), ...(this.outbox.startByte > 0 ? own : [])];
  }
}

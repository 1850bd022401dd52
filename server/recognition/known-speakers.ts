import type { Session } from '../../cluster-runtime/session/session.js';
import { areOneVoice, type SampledVoice } from '../../engine/speakers/given-voices.js';
import type { AudioFormat } from '../audio/audio-input.js';
import type { OpenCompressed } from '../audio/decoder.js';
import { StreamError, sampleFault } from '../contract/errors.js';
import { MAX_KNOWN_SPEAKERS, MAX_SAMPLE_SECONDS } from '../contract/limits.js';
import type { Channels } from './channels.js';
import { SampleReader } from './sample-reader.js';

/** With less speech, a voice is too uncertain to be found. */
const LEAST_SAMPLE_SECONDS = 1;

/** Where a sample is from. By default it is a file, and its voice is known in every channel. */
export interface SampleOrigin {
  /** It is cut from the stream's own raw audio, to keep its speaker's number. It is not refused for what it holds. */
  readonly fromStream?: boolean;
  /** With that and `multichannel`: whose speaker it is. */
  readonly channel?: number;
}

/** A sample on its way in. Its calls take effect in order with the stream's. */
export interface SampleWriter {
  write(bytes: Uint8Array): Promise<void>;
  end(): Promise<void>;
}

export interface SampleHost {
  readonly sampleRate: number;
  readonly format: AudioFormat;
  readonly channels: Channels;
  readonly openCompressed?: OpenCompressed;
  inTurn(step: () => void | Promise<void>): Promise<void>;
}

/** Takes samples of voices before a stream's audio, and makes each the next speaker of the stream's sessions. */
export class KnownSpeakers {
  private reader?: SampleReader;

  constructor(private readonly host: SampleHost) {}

  /** A fault ends the stream, with an error that names the sample by its speaker's number. */
  add(origin: SampleOrigin = {}): SampleWriter {
    let speaker = 0;
    const inTurn = (step: () => void | Promise<void>): Promise<void> =>
      this.host.inTurn(async () => {
        try {
          await step();
        } catch (error) {
          throw error instanceof StreamError ? sampleFault(speaker, error) : error;
        }
      });
    inTurn(() => {
      speaker = Math.max(0, ...this.sessionsOf(origin).map(({ givenVoiceCount }) => givenVoiceCount));
      this.reader = this.open(origin, speaker);
    });
    return {
      write: (bytes) => inTurn(() => this.reader?.write(bytes)),
      end: () => inTurn(async () => this.reader && this.give(await this.reader.end(), origin)),
    };
  }

  close(): void {
    this.reader?.close();
  }

  private sessionsOf({ channel }: SampleOrigin): Session[] {
    return this.host.channels.sessions.filter((_, own) => own === (channel ?? own));
  }

  private open(origin: SampleOrigin, speaker: number): SampleReader {
    const { sampleRate, format, openCompressed } = this.host;
    const fault = this.findFault(origin, speaker);
    if (fault) throw new StreamError('invalid_option', fault);
    const channel = format.multichannel ? origin.channel : format.channel;
    return new SampleReader(
      origin.fromStream ? { ...format, channel, multichannel: false } : {},
      sampleRate,
      openCompressed,
    );
  }

  private findFault(origin: SampleOrigin, speaker: number): string | undefined {
    const { format, channels } = this.host;
    const [session] = this.sessionsOf(origin);
    if (origin.fromStream && !format.encoding) return 'fromStream is for a stream of raw samples.';
    if ((origin.channel !== undefined) !== Boolean(origin.fromStream && format.multichannel)) {
      return 'A sample has a channel if it has fromStream and the stream has multichannel, and otherwise none.';
    }
    if (!session) return `The stream has no channel ${origin.channel}.`;
    if (!origin.fromStream && speaker >= MAX_KNOWN_SPEAKERS) return `A stream takes ${MAX_KNOWN_SPEAKERS} at most.`;
    if (!origin.fromStream && speaker > channels.voices.length)
      return 'It must come before those that have fromStream.';
    return speaker < session.maxSpeakers ? undefined : `It is one more than the ${speaker} of maxSpeakers.`;
  }

  private async give(audio: Float32Array, origin: SampleOrigin): Promise<void> {
    const sessions = this.sessionsOf(origin);
    const voice = await sessions[0].printSample(audio, origin.fromStream === true);
    if (origin.fromStream) for (const session of sessions) session.giveVoice({ voice, isFromStream: true });
    else this.host.channels.giveVoice(this.check(voice, audio.length / this.host.sampleRate));
  }

  private check(voice: SampledVoice | undefined, audioSeconds: number): SampledVoice {
    if (!voice || voice.seconds < LEAST_SAMPLE_SECONDS) {
      const subject = audioSeconds < MAX_SAMPLE_SECONDS ? 'It has' : `Its first ${MAX_SAMPLE_SECONDS} s have`;
      const amount = voice ? `less than ${LEAST_SAMPLE_SECONDS} s of` : 'no';
      throw new StreamError('invalid_audio', `${subject} ${amount} speech. Give about 10 s of one person speaking.`);
    }
    const twin = this.host.channels.voices.findIndex((other) => areOneVoice(voice, other));
    if (twin < 0) return voice;
    throw new StreamError('invalid_audio', `It has the same voice as the sample of speaker ${twin}. Leave one out.`);
  }
}

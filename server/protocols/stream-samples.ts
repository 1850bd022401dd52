import type { SpeakerMessage } from '../../clients/messages.js';
import { StreamError } from '../contract/errors.js';
import type { SampleWriter } from '../recognition/known-speakers.js';
import type { Recognition } from '../recognition/recognition.js';

/** Tells the samples of known speakers from the audio after them, in the binary frames of `/v1/stream`. */
export class StreamSamples {
  private open?: { readonly writer: SampleWriter; missingBytes: number };
  private hasAudio = false;

  /** Throws a `StreamError`. */
  begin({ bytes, fromStream, channel }: SpeakerMessage, stream: Recognition): Promise<void> {
    this.checkWhole();
    if (this.hasAudio) {
      const cure = 'Send all samples first, and no more bytes of each than its "speaker" gives.';
      throw new StreamError('invalid_option', `"speaker" came after the first audio. ${cure}`);
    }
    this.open = { writer: stream.knownSpeakers.add({ fromStream, channel }), missingBytes: bytes };
    return this.route(new Uint8Array(), stream);
  }

  route(bytes: Uint8Array, stream: Recognition): Promise<void> {
    const { open } = this;
    if (!open) {
      this.hasAudio ||= bytes.length > 0;
      return stream.write(bytes);
    }
    const own = bytes.subarray(0, open.missingBytes);
    const written = open.writer.write(own);
    open.missingBytes -= own.length;
    if (open.missingBytes > 0) return written;
    this.open = undefined;
    const ended = open.writer.end();
    return own.length < bytes.length ? this.route(bytes.subarray(own.length), stream) : ended;
  }

  /** Throws a `StreamError` in the middle of a sample. */
  checkWhole(): void {
    if (!this.open) return;
    const cause = `The last sample lacks ${this.open.missingBytes} of the bytes that its "speaker" gave.`;
    throw new StreamError('invalid_option', `${cause} Send all of them first.`);
  }
}

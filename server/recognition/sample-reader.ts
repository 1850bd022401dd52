import { type AudioFormat, AudioInput } from '../audio/audio-input.js';
import { DcBlocker } from '../audio/dc-blocker.js';
import type { OpenCompressed, Planes } from '../audio/decoder.js';
import { joinSamples } from '../audio/sample-formats.js';
import { StreamError, type Warn } from '../contract/errors.js';
import { MAX_SAMPLE_SECONDS } from '../contract/limits.js';

/** Decodes the first seconds of a sample of a voice as its bytes come, and drops the rest unread. */
export class SampleReader {
  private readonly input: AudioInput;
  private readonly dcBlocker: DcBlocker;
  private readonly pieces: Float32Array[] = [];
  private room: number;
  private isDamaged = false;

  constructor(format: AudioFormat, sampleRate: number, open?: OpenCompressed) {
    const warn: Warn = (code) => {
      // Raw samples have no structure that could be damaged, and a stray byte at their end does no harm.
      this.isDamaged ||= !format.encoding && (code === 'damaged_audio' || code === 'truncated_audio');
    };
    this.input = new AudioInput(format, sampleRate, warn, { open });
    this.dcBlocker = new DcBlocker(sampleRate);
    this.room = MAX_SAMPLE_SECONDS * sampleRate;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.keep(this.input.write(bytes));
  }

  async end(): Promise<Float32Array> {
    await this.keep(this.input.end());
    return joinSamples(this.pieces.splice(0));
  }

  close(): void {
    this.input.close();
  }

  private async keep(decoded: AsyncIterable<Planes>): Promise<void> {
    if (this.room === 0) return;
    for await (const [samples] of decoded) {
      const piece = this.dcBlocker.filter(samples.slice(0, this.room));
      this.pieces.push(piece);
      this.room -= piece.length;
      if (this.room === 0) break;
    }
    if (this.isDamaged) throw new StreamError('invalid_audio', 'It is damaged or cut off. Send an intact copy.');
    if (this.room === 0) this.close();
  }
}

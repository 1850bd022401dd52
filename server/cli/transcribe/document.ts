import type { ServerMessage } from '../../../clients/messages.js';
import type { Layout } from '../../../clients/output/text.js';
import { type Transcript, TranscriptCollector } from '../../../clients/output/transcript.js';
import { type Format, type FormatWriter, render } from './formats.js';
import type { Sink } from './sinks.js';

/** Writes one recording's transcript as it grows. */
export class Document {
  private readonly collector = new TranscriptCollector();
  private readonly writer: FormatWriter;
  /** What cannot be taken back has to wait for the speakers to be mended. */
  private readonly isHeld: boolean;
  private isMended = false;

  constructor(
    private readonly file: string,
    private readonly format: Format,
    private readonly layout: Layout,
    private readonly sink: Sink,
    mayBeMended: boolean,
  ) {
    this.writer = format.open(file, sink.isShared, layout);
    this.isHeld = mayBeMended && !sink.canRestart;
  }

  get transcript(): Transcript {
    return this.collector.transcript;
  }

  take(message: ServerMessage): void {
    this.collector.take(message);
    this.isMended ||= message.type === 'mended';
    const text = message.type === 'utterance' && !this.isHeld ? this.writer.add(message) : '';
    if (text) this.sink.write(text);
  }

  /** A recording that stops before its first word leaves nothing, and one that fails leaves no line that looks whole. */
  end(ending: 'done' | 'interrupted' | 'failed'): void {
    const { format, sink } = this;
    const transcript = ending === 'interrupted' ? { ...this.transcript, interrupted: true as const } : this.transcript;
    const hasPart = transcript.words.length > 0 && !(ending === 'failed' && format.isOneLine);
    if (ending === 'done' || hasPart) {
      const isRewritten = this.isHeld || (this.isMended && sink.canRestart);
      const text = isRewritten
        ? render(format.open(this.file, sink.isShared, this.layout), transcript)
        : this.writer.end(transcript);
      if (isRewritten && sink.canRestart) sink.restart();
      sink.write(text);
    }
    sink.release(ending === 'done');
  }
}

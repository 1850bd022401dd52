import type { ServerMessage } from '../../../clients/messages.js';
import type { Layout } from '../../../clients/output/text.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { StreamError } from '../../contract/errors.js';
import type { StreamOptions } from '../../recognition/service.js';
import { OutputError } from '../output-file.js';
import { complain, describeError } from '../terminal.js';
import { Document } from './document.js';
import type { Format } from './formats.js';
import { openAtRealTimePace, openRecording } from './recordings.js';
import type { Sink } from './sinks.js';
import { Turns } from './turns.js';
import type { View } from './view.js';
import { describeReport } from './vocabulary-flags.js';

/** In this process or behind a URL. */
export interface Recogniser {
  readonly workers: number;
  stream(audio: AsyncIterable<Uint8Array>, options: StreamOptions): AsyncIterable<ServerMessage>;
  close?(): Promise<void>;
}

export interface BatchPlan {
  readonly files: readonly string[];
  /** One for each file. */
  readonly sinks: readonly Sink[];
  readonly audioFormat: AudioFormat;
  readonly recogniser: Recogniser;
  readonly format: Format;
  readonly layout: Layout;
  readonly options: StreamOptions;
  /** What to blame if the options' vocabulary is refused. Undefined if they have none. */
  readonly explainVocabulary?: (fault: string) => string;
  readonly isLive: boolean;
  readonly view?: View;
}

/** Works on several files at once, and tells of them in order. One that fails sets the exit code and stops no other. */
export class Batch {
  private readonly turns = new Turns();
  private readonly underWay = new Map<number, Document>();
  /** What is said of the vocabulary is not repeated for each file. */
  private readonly told = new Set<string>();
  private isStopped = false;

  constructor(private readonly plan: BatchPlan) {}

  /** Rejects with a fault that is no one file's. */
  async run(): Promise<void> {
    const { files, isLive, recogniser } = this.plan;
    const waiting = files.keys();
    const work = async (): Promise<void> => {
      for (const index of waiting) if (!this.isStopped) await this.transcribe(index);
    };
    try {
      await Promise.all(Array.from({ length: isLive ? 1 : recogniser.workers }, work));
    } finally {
      this.isStopped = true;
      this.plan.view?.clear();
      for (const sink of this.plan.sinks) sink.abandon();
    }
  }

  /** Writes what it has, and nothing after that. */
  interrupt(): void {
    this.isStopped = true;
    this.plan.view?.clear();
    try {
      for (const [index, document] of this.underWay) {
        document.end('interrupted');
        this.turns.finish(index);
      }
    } catch (error) {
      complain(describeError(error));
    }
    this.underWay.clear();
    for (const sink of this.plan.sinks) sink.abandon();
  }

  private async transcribe(index: number): Promise<void> {
    const { files, format, layout, options, view } = this.plan;
    const file = files[index];
    const document = new Document(file, format, layout, this.sinkOf(index), Boolean(options.speakers && options.mend));
    this.underWay.set(index, document);
    const fault = await this.recognise(index, document);
    if (this.isStopped) return;
    this.underWay.delete(index);
    view?.finish(index);
    document.end(fault ? 'failed' : 'done');
    const { words, warnings } = document.transcript;
    const notes = warnings.map(({ message }) => `warning: ${message}`);
    if (fault || warnings.some(({ code }) => code === 'foreign_speech')) process.exitCode = 1;
    if (fault || words.length === 0) notes.push(fault ?? 'No speech was heard.');
    for (const note of notes) this.turns.run(index, () => this.tell(`${file}: ${note}`));
    this.turns.finish(index);
  }

  /** Returns what is wrong with the file, if anything is. */
  private async recognise(index: number, document: Document): Promise<string | undefined> {
    const { files, audioFormat, recogniser, options, isLive, view, explainVocabulary } = this.plan;
    let isAtVocabulary = false;
    try {
      const { audio, format } = isLive
        ? await openAtRealTimePace(files[index], audioFormat, (code, message) =>
            document.take({ type: 'warning', code, message }),
          )
        : openRecording(files[index], audioFormat);
      for await (const message of recogniser.stream(audio, { ...format, ...options })) {
        if (this.isStopped) break;
        if (message.type === 'ready' || message.type === 'vocabulary') isAtVocabulary = message.type === 'ready';
        if (message.type === 'vocabulary') this.tellOnce(describeReport(message));
        document.take(message);
        view?.update(index, message);
      }
      return undefined;
    } catch (error) {
      if (error instanceof OutputError) throw error;
      const isRefusal = error instanceof StreamError && error.code === 'invalid_option';
      if (isRefusal && isAtVocabulary && explainVocabulary) throw new Error(explainVocabulary(error.message));
      return describeError(error);
    }
  }

  private sinkOf(index: number): Sink {
    const sink = this.plan.sinks[index];
    const inTurn = (action: () => void): void => {
      const act = (): void => {
        this.plan.view?.clear();
        action();
      };
      if (sink.isShared) this.turns.run(index, act);
      else act();
    };
    return {
      ...sink,
      write: (text) => inTurn(() => sink.write(text)),
      restart: () => sink.restart(),
      // After an interruption, nothing may get the name of a finished result.
      release: (isWhole) => inTurn(() => (this.isStopped ? undefined : sink.release(isWhole))),
      abandon: () => sink.abandon(),
    };
  }

  private tellOnce(lines: readonly string[]): void {
    for (const line of lines) {
      if (!this.told.has(line)) this.tell(line);
      this.told.add(line);
    }
  }

  private tell(line: string): void {
    this.plan.view?.clear();
    complain(line);
  }
}

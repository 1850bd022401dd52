import { type ConnectOptions, listen, SpeechError, type SpeechEvent } from '../../index.js';
import type { Shelf } from '../takes/shelf.js';
import { THIS_TAB } from '../takes/tabs.js';
import type { Take } from '../takes/take.js';
import { AccessError, SERVER_URL } from './access.js';
import { checkReadable, playSample, type Source, secondsOf, sendDecoded, sendFile } from './recordings.js';
import { outcomeOf, Run } from './run.js';
import type { ServerWatch } from './server-watch.js';
import { TakeWriter } from './take-writer.js';

export const NOT_KEPT = 'This browser has not kept the recording. Open the same file again.';

export interface RunListener {
  /** For a stream that is about to open. */
  options(): ConnectOptions;
  started(run: Run): void;
  opened(run: Run, options: ConnectOptions): void;
  event(run: Run, event: SpeechEvent): void;
  ended(run: Run, error?: Error): void;
  changed(): void;
}

/** Transcribes one thing at a time: a live source when it is asked for, and otherwise the takes that wait. */
export class Runner {
  current?: Run;

  constructor(
    private readonly shelf: Shelf,
    private readonly server: ServerWatch,
    private readonly listener: RunListener,
  ) {
    server.onCheck(() => this.goOn());
    shelf.onChange(() => {
      const { current } = this;
      if (current?.take && !shelf.has(current.take)) current.abandon();
      // Once the change that made a take wait is complete.
      queueMicrotask(() => this.goOn());
    });
  }

  get waiting(): Take[] {
    return this.shelf.all.filter(({ head }) => head.state === 'waiting' && head.tab === THIS_TAB);
  }

  startLive(kind: 'microphone' | 'sample'): void {
    const run = new Run(kind);
    this.perform(run, async () => {
      // Speech cannot be had again, so its stream keeps it for as long as the server is away.
      const options = { ...this.listener.options(), retries: Infinity };
      const source =
        kind === 'sample' ? await playSample(SERVER_URL, options) : { stream: await listen(SERVER_URL, options) };
      await this.follow(run, source, options);
    });
  }

  /** Stopping a file also stops those that wait behind it. */
  stop(): void {
    if (this.current?.kind === 'file') for (const take of this.waiting) this.shelf.update(take, { state: 'stopped' });
    this.current?.stop();
    this.listener.changed();
  }

  private goOn(): void {
    const take = !this.current && !this.server.fault && this.waiting[0];
    if (!take) return;
    const run = new Run('file', take);
    this.perform(run, () => this.transcribe(run, take));
  }

  private async transcribe(run: Run, take: Take): Promise<void> {
    const { shelf } = this;
    shelf.update(take, { state: 'running' });
    const file = await shelf.recordingOf(take);
    if (!file) throw new Error(NOT_KEPT);
    await checkReadable(file);
    // Those of an earlier try have to be known to be replaced.
    await shelf.loadSketches(take);
    secondsOf(file).then((totalSeconds) => shelf.update(take, { totalSeconds }));
    const options = this.listener.options();
    await this.follow(run, { stream: sendFile(SERVER_URL, options, file) }, options).catch(async (error) => {
      const stream = error.code === 'unsupported_audio' && (await sendDecoded(SERVER_URL, options, file));
      if (!stream) throw error;
      await this.follow(run, { stream }, options);
    });
  }

  private async follow(run: Run, { stream, recording }: Source, options: ConnectOptions): Promise<void> {
    run.stream = stream;
    if (run.isAbandoned) stream.close();
    this.listener.opened(run, options);
    this.listener.changed();
    let writer: TakeWriter | undefined;
    for await (const event of stream) {
      run.follow(event);
      if (event.type === 'ready') {
        run.take ??= this.shelf.add(run.kind === 'sample' ? 'Sample' : 'Microphone', 'running', recording);
        writer ??= new TakeWriter(this.shelf, run.take);
      }
      writer?.write(event);
      this.listener.event(run, event);
      this.listener.changed();
      const fault = event.type === 'reconnecting' && (await this.server.check());
      // To try again would only put off the news.
      if (fault && (run.kind === 'file' || !run.take)) throw fault;
    }
  }

  private async perform(run: Run, work: () => Promise<void>): Promise<void> {
    this.current = run;
    this.listener.started(run);
    this.listener.changed();
    const error = await work().then(
      () => undefined,
      (failure) => this.explain(failure),
    );
    const { take } = run;
    if (take && (run.isAbandoned || !error)) this.shelf.update(take, { state: run.isAbandoned ? 'stopped' : 'done' });
    else if (take && error) {
      const isUntouched =
        error instanceof AccessError && run.kind === 'file' && !take.head.heardSeconds && !take.hasWords;
      this.shelf.update(take, isUntouched ? { state: 'waiting' } : outcomeOf(error));
    }
    this.current = undefined;
    this.listener.ended(run, error);
    this.listener.changed();
    this.goOn();
  }

  /** The failure, or what lies behind it. */
  private async explain(failure: Error): Promise<Error> {
    const isCutOff = failure instanceof SpeechError && failure.code.startsWith('connection_');
    return (isCutOff && (await this.server.check())) || failure;
  }
}

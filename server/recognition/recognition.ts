import type { ServerMessage, WarningCode } from '../../clients/messages.js';
import type { Runtime } from '../../cluster-runtime/runtime.js';
import type { SessionEvent } from '../../cluster-runtime/session/events.js';
import type { DeclaredPace } from '../../cluster-runtime/session/pace.js';
import type { Session } from '../../cluster-runtime/session/session.js';
import type { Quality } from '../../engine/decoders/qualities.js';
import { SettingsError } from '../../engine/model/errors.js';
import { namesVocabulary } from '../../engine/vocabulary/request.js';
import { type AudioFormat, AudioInput } from '../audio/audio-input.js';
import type { OpenCompressed, Planes } from '../audio/decoder.js';
import type { StreamError } from '../contract/errors.js';
import { Channels, type SessionOptions } from './channels.js';
import { blockMessage, foreignSpeechWarning } from './event-messages.js';
import { toStreamError } from './failures.js';
import { Interleaver } from './interleaver.js';
import { KnownSpeakers } from './known-speakers.js';
import { refuseUnredactable } from './redaction/kinds.js';
import { Redactor } from './redaction/redactor.js';
import type { OpeningOptions, StreamSettings } from './stream-options.js';
import { refuseTurnSettings } from './turns/settings.js';
import { Turns } from './turns/turns.js';

export type RecognitionMessage = Exclude<ServerMessage, { type: 'error' }>;

export interface RecognitionListener {
  /** Whether each channel has a transcript of its own, whose messages come with its `channel`. */
  readonly keepsChannelsApart?: boolean;
  message(message: RecognitionMessage, channel: number): void;
  /** Nothing follows a failure, or the message `done`. */
  failed(error: StreamError): void;
}

export interface RecognitionHost {
  readonly openCompressed?: OpenCompressed;
  /** Throws a `CapacityError` unless the stream may have so many more sessions. */
  admit?(sessionCount: number, stream: Recognition): void;
  onBlock?(latencyMs: number): void;
  onClose?(closed: Recognition): void;
}

/** A stream that is to leave and has not paused in this long leaves at its next forced cut. */
const PAUSE_PATIENCE_MS = 10_000;

/**
 * One stream, whatever protocol carries it: audio bytes and commands in, messages out. Calls take effect in the order
 * they are made. Each resolves once the session can take more, and none rejects: faults go to the listener.
 */
export class Recognition {
  readonly id: string = crypto.randomUUID();
  readonly quality: Quality;
  /** Takes samples, but only before the first audio. */
  readonly knownSpeakers: KnownSpeakers;
  private readonly isUpload: boolean;
  private readonly audio: AudioInput;
  private readonly channels: Channels;
  private readonly interleaver?: Interleaver;
  private readonly turns?: Turns;
  private readonly redactor?: Redactor;
  /** Of each channel's last words. */
  private readonly languages: (string | undefined)[] = [];
  /** By transcript. */
  private readonly hasOpenWords: boolean[] = [];
  private lastStep: Promise<void> = Promise.resolve();
  private stopWaiting?: () => void;
  private nextSeq = 0;
  private sampleCount = 0;
  private doneCount = 0;
  private input: 'open' | 'ending' | 'ended' | 'cut short' = 'open';
  private leaving?: { readonly reason: StreamError; readonly since: number };
  private isForeign = false;
  private closed = false;

  constructor(
    private readonly runtime: Runtime,
    format: AudioFormat,
    { pace, turns, resumes, redact = [], ...options }: OpeningOptions & { quality: Quality },
    private readonly listener: RecognitionListener,
    private readonly host: RecognitionHost = {},
  ) {
    const { sampleRate } = runtime.model;
    this.quality = options.quality;
    this.isUpload = pace === 'upload';
    this.audio = new AudioInput(format, sampleRate, (code, message) => this.warn(code, message), {
      open: host.openCompressed,
      wake: () => this.inTurn(() => this.feed(this.audio.poll())),
    });
    if (format.multichannel && !listener.keepsChannelsApart) {
      this.interleaver = new Interleaver((event) => this.report(event, 0));
    }
    if (redact.length > 0) this.redactor = new Redactor(redact, { ...options, resumes });
    if (turns) {
      this.turns = new Turns(runtime.model, options, format.multichannel, (turn, channel) => this.send(turn, channel));
    } else refuseTurnSettings(options);
    this.channels = new Channels(
      {
        sampleRate,
        admit: (sessionCount) => host.admit?.(sessionCount, this),
        open: (channel, settings) => this.openSession(channel, settings, pace),
        hear: (channel, samples) => this.turns?.of(channel).hear(samples),
      },
      options,
      format.multichannel && format.encoding ? (format.channels ?? 1) : 1,
    );
    const inTurn = this.inTurn.bind(this);
    this.knownSpeakers = new KnownSpeakers({ ...host, sampleRate, format, channels: this.channels, inTurn });
    const language = runtime.model.isEnglish ? this.language : undefined;
    this.send({ type: 'ready', session: this.id, quality: this.quality, language });
    // A stream that was opened with a vocabulary must not go on without it.
    if (namesVocabulary(options) || options.dictation) this.inTurn(() => this.apply(options));
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** Whether it is in the middle of an utterance, or has all of its audio and only needs time. */
  get isUnderWay(): boolean {
    return this.hasOpenWords.includes(true) || this.input !== 'open';
  }

  get takesAudio(): boolean {
    return this.input === 'open';
  }

  get isLeaving(): boolean {
    return this.leaving !== undefined;
  }

  /** The share of a worker that it is expected to need; 0 for an upload. */
  get demand(): number {
    return this.channels.sessions.reduce((sum, { demand }) => sum + demand, 0);
  }

  /** How many are recognised by themselves. A file's header may still raise it from 1. */
  get channelCount(): number {
    return this.channels.sessions.length;
  }

  /** How much audio has been decoded so far. Once `end` has resolved, this is the length of the recording. */
  get audioSeconds(): number {
    return this.sampleCount / this.runtime.model.sampleRate;
  }

  /** With `turns`: how likely it is by now that the first channel's is over. */
  get turnProbability(): number {
    return this.turns?.of(0).probability ?? 0;
  }

  /** The setting, such as `de`, `de,en` or `auto`. */
  get language(): string {
    return this.channels.sessions[0].language;
  }

  /** That of a channel's last words, if the model records one. */
  languageOf(channel = 0): string | undefined {
    return this.languages[channel];
  }

  /** `bytes` must not change until this resolves. */
  write(bytes: Uint8Array): Promise<void> {
    this.audio.noteArrival(bytes.length, performance.now());
    return this.inTurn(() => this.feed(this.audio.write(bytes)));
  }

  /** A fault changes nothing. It is a warning, unless there is a `refuse` to tell. */
  configure(
    changes: StreamSettings,
    refuse = (message: string): void => this.warn('invalid_setting', message),
  ): Promise<void> {
    return this.inTurn(async () => {
      try {
        await this.apply(changes);
      } catch (error) {
        if (!(error instanceof SettingsError)) throw error;
        refuse(`${error.message} Nothing was changed.`);
      }
    });
  }

  /** Gives the words that are complete, of one channel or of all, and lets their sentence go on. */
  finalize(channel?: number): Promise<void> {
    const { channels } = this;
    this.inTurn(() => this.feed(this.audio.flush()));
    return this.inTurn(() => {
      if (channel === undefined) channels.tellAll('finalize');
      else channels.finalize(channel);
      this.turns?.noteCut();
    });
  }

  /** Gives all words, and ends their sentence. */
  flush(): Promise<void> {
    this.inTurn(() => this.feed(this.audio.flush()));
    return this.inTurn(() => this.channels.tellAll('flush'));
  }

  /** Gives all words, and with `turns` then ends their turn. */
  endTurn(): Promise<void> {
    this.flush();
    return this.finishTurn();
  }

  /** Ends the turn with the utterances that have ended. */
  finishTurn(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.turns) return;
      await this.channels.caughtUp();
      this.turns.finish();
    });
  }

  /** The client has stopped sending audio for now. An upload's may be held up anywhere, in the middle of a word too. */
  noteMute(): void {
    if (!this.isUpload && this.takesAudio) this.endTurn();
  }

  end(): Promise<void> {
    if (this.input === 'open') this.input = 'ending';
    this.channels.tellAll('expectEnd');
    this.inTurn(() => this.feed(this.audio.end()));
    return this.inTurn(() => {
      this.input = 'ended';
      this.channels.tellAll('end');
    });
  }

  /** Takes no more audio, gives the words of what the session has taken, and then fails. Safe to repeat. */
  async cutShort(reason: StreamError): Promise<void> {
    if (this.input === 'ended' || this.input === 'cut short') return;
    this.channels.tellAll('flush');
    await this.stop(reason);
  }

  /** Fails once an utterance has ended by itself and given its words, which are thus those of an unbroken stream. */
  async leaveAtPause(reason: StreamError): Promise<void> {
    const { sessions } = this.channels;
    this.leaving = { reason, since: performance.now() };
    do await Promise.all(sessions.map((session) => session.hurryToPause()));
    while (!sessions.every(({ isInPause }) => isInPause));
    if (this.takesAudio) await this.stop(reason);
  }

  warnOfDelay(): void {
    this.warn('overloaded', 'The server is overloaded, so words come late. They are the same, and no audio is lost.');
  }

  /** Resolves once the calls so far have given all of their messages. It holds up no later call. */
  async caughtUp(): Promise<void> {
    await this.lastStep;
    await this.channels.caughtUp();
  }

  fail(cause: unknown): void {
    if (this.closed) return;
    this.close();
    this.listener.failed(toStreamError(cause));
  }

  /** Abandons the stream and frees what it holds. Safe to repeat. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.channels.tellAll('close');
    this.stopWaiting?.();
    // A step that is under way may still be using the decoder.
    this.lastStep.then(() => this.audio.close()).then(() => this.knownSpeakers.close());
    this.host.onClose?.(this);
  }

  private get takesNothing(): boolean {
    return this.closed || this.input === 'cut short';
  }

  private async stop(reason: StreamError): Promise<void> {
    this.input = 'cut short';
    await this.channels.caughtUp();
    this.redactor?.cutOff();
    this.fail(reason);
  }

  private inTurn(step: () => void | Promise<void>): Promise<void> {
    this.lastStep = this.lastStep
      .then(() => (this.takesNothing ? undefined : step()))
      .catch((error) => this.fail(error));
    return this.lastStep;
  }

  private openSession(channel: number, options: SessionOptions, pace?: DeclaredPace): Session {
    const { interleaver, turns, redactor } = this;
    const pass = (event: SessionEvent): void => {
      if (interleaver) interleaver.take(event, channel);
      else this.report(event, channel);
      turns?.take(event, channel);
    };
    const session = this.runtime.openSession(options, redactor?.addChannel(pass) ?? pass, pace);
    if (this.input !== 'open') session.expectEnd();
    if (interleaver || turns || redactor) session.reportProgress();
    interleaver?.addChannel();
    return session;
  }

  private async apply(changes: StreamSettings): Promise<void> {
    if (this.redactor && changes.language !== undefined) refuseUnredactable(this.runtime.model, changes.language);
    const configureTurns = this.turns ? this.turns.prepare(changes) : refuseTurnSettings(changes);
    const { language } = this;
    const report = await this.channels.configure(changes);
    configureTurns?.();
    // Another vocabulary or language ends the utterance.
    if (report || language !== this.language) this.turns?.noteCut();
    if (report) this.send({ type: 'vocabulary', ...report });
  }

  private async feed(pieces: AsyncIterable<Planes>): Promise<void> {
    const { channels } = this;
    for await (const planes of pieces) {
      if (planes.length > this.channelCount && !this.takesNothing) await channels.widen(planes.length);
      if (this.takesNothing) return;
      this.sampleCount += planes[0].length;
      if (channels.write(planes)) continue;
      this.audio.noteHoldUp();
      await new Promise<void>((resolve, reject) => {
        this.stopWaiting = resolve;
        channels.drained().then(() => resolve(), reject);
      });
    }
  }

  private report(event: SessionEvent, channel: number): void {
    switch (event.type) {
      case 'transcript': {
        const { language, ...diff } = event;
        this.languages[channel] = language;
        this.hasOpenWords[channel] = event.keep + event.words.length > event.stable;
        this.send({ ...diff, seq: this.nextSeq++ }, channel);
        break;
      }
      case 'graph':
        this.send({ ...event, seq: this.nextSeq++ });
        break;
      case 'block':
        this.host.onBlock?.(performance.now() - event.arrivedAt);
        this.send(blockMessage(event), channel);
        break;
      case 'utterance':
        this.send(this.turns?.rate(event) ?? event, channel);
        this.leaveIfOverdue();
        break;
      case 'mended':
        this.send(event, channel);
        break;
      case 'foreign':
        this.warnOfLanguage();
        break;
      case 'done':
        if (++this.doneCount < this.channelCount) break;
        this.turns?.finish();
        this.send(event);
        this.close();
        break;
      case 'error':
        this.fail(event.error);
        break;
    }
  }

  /** Each channel may find it. */
  private warnOfLanguage(): void {
    if (this.isForeign) return;
    this.isForeign = true;
    this.warn('foreign_speech', foreignSpeechWarning(this.runtime.model));
  }

  private leaveIfOverdue(): void {
    const { leaving } = this;
    if (leaving && this.takesAudio && performance.now() - leaving.since > PAUSE_PATIENCE_MS) this.stop(leaving.reason);
  }

  private warn(code: WarningCode, message: string): void {
    this.send({ type: 'warning', code, message });
  }

  /** A listener that throws must not reach the runtime, which serves other streams from the same call. */
  private send(message: RecognitionMessage, channel = 0): void {
    try {
      if (!this.closed) this.listener.message(message, channel);
    } catch (error) {
      this.fail(error);
    }
  }
}

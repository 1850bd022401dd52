import { ChannelSeam } from './channel-seam.js';
import { Connection } from './connection.js';
import { SpeechError } from './errors.js';
import type { SpeechEvent } from './events.js';
import type { Plan } from './options.js';
import { Outbox } from './outbox.js';
import { paceOf } from './pace.js';
import { Seam } from './seam.js';
import { Timeline } from './timeline.js';
import { VoiceSamples } from './voice-samples.js';

const FIRST_DELAY_MS = 250;
const MAX_DELAY_MS = 10_000;
/** An address that has never answered is more likely wrong than busy. */
const FIRST_CONTACT_RETRIES = 4;

/** A new session hears at least this much from before the last stable word's end. */
const CONTEXT_SECONDS = 4;
/** It starts at a multiple of this, and so cuts the audio into the same frames as the one before. */
const GRID_SECONDS = 3;
/** More than a server reads ahead of its search. */
const READ_AHEAD_BYTES = 512 * 1024;
const READ_AHEAD_SECONDS = 10;
/** A file can be sent again only from its first byte. */
const MAX_KEPT_FILE_BYTES = 32 * 2 ** 20;

export interface RelayListener {
  event(event: SpeechEvent): void;
  /** All that was in the outbox has been sent. */
  drained(): void;
  failed(error: SpeechError): void;
}

/** Carries one stream over as many connections as it takes. */
export class Relay {
  readonly outbox = new Outbox();
  readonly timeline = new Timeline();
  private readonly startedAt = Date.now();
  private readonly voices: VoiceSamples;
  private connection?: Connection;
  private seam?: Seam | ChannelSeam;
  /** Where in the stream's audio the present session began. */
  private offsetSeconds = 0;
  private timer: ReturnType<typeof setTimeout>;
  private connectionCount = 0;
  /** Since the stream last made headway. */
  private failures = 0;
  private hasAnswered = false;
  private hasSession = false;
  /** Its last session was lost, and not closed to relieve its server. */
  private wasCutOff = false;
  private isClosed = false;

  constructor(
    private readonly plan: Plan,
    private readonly listener: RelayListener,
  ) {
    this.voices = new VoiceSamples(plan, this.outbox);
    this.outbox.addCommand({ type: 'configure', ...plan.settings }, true);
    this.timer = setTimeout(() => this.connect());
  }

  pump(): void {
    this.connection?.pump();
    if (this.outbox.isDrained) this.listener.drained();
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.connection?.close();
    this.connection = undefined;
  }

  private async connect(): Promise<void> {
    const { plan, outbox } = this;
    let key: string | undefined;
    try {
      key = typeof plan.apiKey === 'function' ? await plan.apiKey() : plan.apiKey;
    } catch (cause) {
      if (!this.isClosed)
        this.retry(new SpeechError('connection_failed', `apiKey failed (${cause}).`, { cause }), true);
      return;
    }
    if (this.isClosed) return;
    outbox.rewind();
    this.offsetSeconds = outbox.startByte / (plan.bytesPerSecond ?? 1);
    if (this.hasAnswered) this.seam = new (plan.isMultichannel ? ChannelSeam : Seam)(this.timeline, this.offsetSeconds);
    try {
      this.connection = new Connection(this.nextUrl(), key, plan, outbox, this.voices.all, {
        message: (message) => this.report(message),
        receipt: () => this.advance(),
        lost: (error, isWorthRetrying) => this.retry(error, isWorthRetrying),
      });
    } catch (cause) {
      const cure = 'Check the address and the API key; a page from https:// needs wss://.';
      this.listener.failed(new SpeechError('connection_failed', `Cannot connect (${cause}). ${cure}`, { cause }));
    }
  }

  /** A server cannot tell a speaker who replays the last seconds from an upload, so it is told. */
  private nextUrl(): string {
    const { plan, outbox } = this;
    const { bytesPerSecond } = plan;
    const url = plan.urls[this.connectionCount++ % plan.urls.length];
    const audioSeconds = bytesPerSecond && outbox.addedBytes / bytesPerSecond;
    const pace = paceOf((Date.now() - this.startedAt) / 1000, audioSeconds, outbox.hasEnded);
    const paceQuery = !pace || /[?&]pace=/.test(url) ? '' : `&pace=${pace}`;
    return `${url}${paceQuery}${this.wasCutOff ? '&resumes=true' : ''}`.replace('?&', '?');
  }

  private report(message: SpeechEvent): void {
    const { timeline } = this;
    const { stableCount } = timeline;
    this.hasAnswered = true;
    if (message.type === 'ready') this.hasSession = true;
    if (message.type === 'warning' && message.code === 'invalid_setting') this.outbox.keepsAllSettings = true;
    // The session has heard only a part of the recording.
    if (message.type === 'mended' && this.offsetSeconds > 0) return;
    for (const event of this.seam?.translate(message) ?? [message]) {
      // A listener may have closed the stream.
      if (!this.connection) return;
      timeline.record(event);
      this.listener.event(event);
    }
    if (timeline.stableCount > stableCount) this.failures = 0;
    this.voices.keep(timeline.words.slice(stableCount, timeline.stableCount));
    this.advance();
  }

  private advance(): void {
    if (!this.connection) return;
    if (this.connection.isSettled) this.failures = 0;
    this.outbox.forgetBefore(this.firstNeededByte(this.connection.receivedByte));
    this.pump();
  }

  private firstNeededByte(receivedByte: number): number {
    const { timeline } = this;
    const { bytesPerSecond } = this.plan;
    if (!bytesPerSecond) return receivedByte > MAX_KEPT_FILE_BYTES ? receivedByte : 0;
    // Audio that the server has searched without finding a word is of no more use.
    const searchedEnd = (receivedByte - READ_AHEAD_BYTES) / bytesPerSecond - READ_AHEAD_SECONDS;
    const wordlessEnd = timeline.words
      .slice(timeline.stableCount)
      .reduce((least, { start }) => Math.min(least, start), searchedEnd);
    const start = Math.max(timeline.stableEnd, wordlessEnd) - CONTEXT_SECONDS;
    return Math.floor(start / GRID_SECONDS) * GRID_SECONDS * bytesPerSecond;
  }

  private retry(error: SpeechError, isWorthRetrying: boolean): void {
    const { plan, listener } = this;
    this.connection = undefined;
    if (this.hasSession) this.wasCutOff = error.code !== 'over_capacity';
    this.hasSession = false;
    const isUnreachable = error.code === 'connection_failed';
    this.hasAnswered ||= !isUnreachable;
    const retries = Math.min(plan.retries, this.hasAnswered ? Infinity : FIRST_CONTACT_RETRIES * plan.urls.length);
    // Before a server that has served us, a proxy may answer anything while that server restarts.
    const mayPass = isWorthRetrying || (isUnreachable && this.hasAnswered);
    if (!mayPass || this.failures >= retries) {
      listener.failed(error);
    } else if (!plan.bytesPerSecond && this.outbox.startByte > 0) {
      const cure = `A file resumes only within its first ${MAX_KEPT_FILE_BYTES / 2 ** 20} MiB; raw audio always does.`;
      listener.failed(new SpeechError(error.code, `${error.message} ${cure}`));
    } else {
      // The jitter keeps the clients of a lost node from all arriving at the next one together.
      const delayMs = Math.round(Math.min(FIRST_DELAY_MS * 2 ** this.failures, MAX_DELAY_MS) * (1 - Math.random() / 2));
      this.timer = setTimeout(() => this.connect(), delayMs);
      listener.event({ type: 'reconnecting', attempt: ++this.failures, delayMs, cause: error });
    }
  }
}

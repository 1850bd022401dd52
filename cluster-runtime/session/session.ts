import { DEFAULT_SETTINGS, FIXED_SETTINGS, resolveSettings, type Settings } from '../../engine/controller/settings.js';
import { SettingsError } from '../../engine/model/errors.js';
import type { SampledVoice } from '../../engine/speakers/given-voices.js';
import type { GivenVoice } from '../../engine/speakers/speaker-tracker.js';
import { ENGLISH_CODE } from '../../engine/text/languages.js';
import type { CompiledVocabulary } from '../../engine/vocabulary/compile.js';
import {
  isEmpty,
  NO_VOCABULARY,
  resolveRequest,
  type VocabularyReport,
  type VocabularyRequest,
} from '../../engine/vocabulary/request.js';
import type { Ending } from '../jobs.js';
import { languageOn, type ModelFacts, MULTILINGUAL_QUALITY } from '../model-facts.js';
import type { SessionEvent } from './events.js';
import { type DeclaredPace, Pace } from './pace.js';
import { Pipeline, type PipelineHost } from './pipeline.js';

/** A writer is asked to wait once this much of its audio does. What a speaker replays after a reconnection should fit. */
const BACKLOG_SECONDS = 8;
/** If no audio follows a `finalize`'s answer for this long, the word that it took for unfinished was the last. */
const LAST_WORD_MS = 500;

const NOTHING_COMPILED: CompiledVocabulary = { report: { guessed: [], rejected: [] } };

export interface SessionHost extends PipelineHost {
  readonly model: ModelFacts;
  readonly allowsPreviews: boolean;
  onClose(session: Session): void;
}

/** One stream, on the gateway's thread: audio and commands in, events out. */
export class Session {
  /** How many speakers have their numbers before the audio. */
  givenVoiceCount = 0;
  private readonly pipeline: Pipeline;
  private readonly pace: Pace;
  private settings: Settings = DEFAULT_SETTINGS;
  /** Set while a `finalize` is the last thing that came. */
  private lastWordWait?: { timer?: ReturnType<typeof setTimeout> };
  private readonly outbox: SessionEvent[] = [];
  private waiters: { isMet: () => boolean; wake: () => void }[] = [];
  private vocabulary: { request: VocabularyRequest; image?: Uint8Array } = { request: NO_VOCABULARY };
  private isDeliveryDue = false;
  private hasAudio = false;
  private isEnded = false;
  private isClosed = false;

  constructor(
    id: number,
    private readonly host: SessionHost,
    settings: Partial<Settings>,
    private readonly listener: (event: SessionEvent) => void,
    declaredPace?: DeclaredPace,
  ) {
    this.settings = this.resolve(settings);
    this.pace = new Pace(declaredPace);
    this.pipeline = new Pipeline(
      id,
      host,
      this.settings,
      this.pace,
      (event) => this.post(event),
      () => this.waiters.length > 0 && this.deliverSoon(),
    );
  }

  /** The share of a worker that it is expected to need; 0 for an upload. */
  get demand(): number {
    return this.pipeline.demand;
  }

  /** The setting, such as `de`, `de,en` or `auto`. */
  get language(): string {
    return this.settings.language;
  }

  get maxSpeakers(): number {
    return this.settings.maxSpeakers;
  }

  /** Whether to stop writing now would cut no utterance short. */
  get isInPause(): boolean {
    return this.isClosed || this.pipeline.isInPause;
  }

  /** Serves it before all others from now on, and resolves once it `isInPause`. */
  hurryToPause(): Promise<void> {
    this.pipeline.isLeaving = true;
    return this.until(() => this.isInPause);
  }

  /** Asks for `progress` events. */
  reportProgress(): void {
    this.pipeline.reportProgress();
  }

  /** Applies to the audio written from now on. Throws a `SettingsError`, and then changes nothing. */
  configure(changes: Partial<Omit<Settings, 'language'>>): void {
    this.settings = this.resolve(changes);
  }

  /**
   * As `configure`, with changes to the vocabulary and the language too. Another of either ends the utterance in progress.
   * Write nothing until this has settled.
   */
  async configureVocabulary(changes: Partial<Settings & VocabularyRequest>): Promise<VocabularyReport> {
    const settings = this.resolve(changes);
    const request = resolveRequest(changes, this.vocabulary.request);
    const { image, report } = isEmpty(request)
      ? NOTHING_COMPILED
      : await this.host.vocabularies.compile(request, settings.language);
    const hasNewLanguage = settings.language !== this.settings.language;
    const hasNewImage = image !== this.vocabulary.image;
    if (hasNewImage || hasNewLanguage) {
      if (this.hasAudio) this.flush();
      await this.caughtUp();
      if (hasNewImage && !this.isClosed) this.pipeline.useVocabulary(image);
      if (hasNewLanguage) this.pipeline.writeUp.useLanguage(settings.language);
    }
    this.vocabulary = { request, image };
    this.settings = settings;
    return report;
  }

  /** See `VoiceSample.print`. Only before the first audio, and one at a time. */
  async printSample(audio: Float32Array, isFromStream: boolean): Promise<SampledVoice | undefined> {
    if (this.isClosed) throw new Error('The session has been closed.');
    return this.pipeline.printSample(audio, isFromStream);
  }

  /** Makes a voice the next speaker, and turns `speakers` on. Only before the first audio. */
  giveVoice(voice: GivenVoice): void {
    this.configure({ speakers: true });
    this.pipeline.writeUp.giveVoice(voice, this.settings);
    this.givenVoiceCount++;
  }

  /** Keeps the array, which holds mono samples in [-1, 1] at the model's rate. False asks to wait for `drained`. */
  write(samples: Float32Array): boolean {
    if (samples.length > 0 && !this.isEnded && !this.isClosed) {
      this.hasAudio = true;
      this.stopWaitingForLastWord();
      this.pipeline.write(samples, this.settings);
    }
    if (this.isClosed || this.hasRoom()) return true;
    this.pace.holdUp();
    return false;
  }

  /** The client has sent all of its audio, though not all may have been written yet. */
  expectEnd(): void {
    this.pace.settle(performance.now());
  }

  drained(): Promise<void> {
    return this.until(() => this.hasRoom());
  }

  /** Resolves once all audio so far has given all of its events, or the session has closed. */
  caughtUp(): Promise<void> {
    return this.until(() => this.pipeline.isIdle && this.outbox.length === 0);
  }

  /** Ends the utterance with the words that are complete, and lets its sentence go on. Its events are followed by `flushed`. */
  finalize(): void {
    this.finish('finalize');
    if (!this.hasAudio || this.isClosed) return;
    const wait: Session['lastWordWait'] = {};
    this.lastWordWait = wait;
    // A protocol may hold the next audio back until it has answered, however long a busy server takes.
    this.caughtUp().then(() => {
      if (this.lastWordWait === wait) wait.timer = setTimeout(() => this.flush(), LAST_WORD_MS);
    });
  }

  /** Ends the utterance and its sentence now. Its events are followed by `flushed`. */
  flush(): void {
    this.finish('flush');
  }

  /** The remaining events are followed by `done`. */
  end(): void {
    this.expectEnd();
    this.finish('end');
    this.isEnded = true;
  }

  /** Abandons the session. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stopWaitingForLastWord();
    this.pipeline.close();
    this.wakeWaiters();
    this.host.onClose(this);
  }

  /** Closes the session, and tells its listener why. */
  fail(error: Error): void {
    this.tell({ type: 'error', error });
  }

  private resolve(changes: Partial<Settings>): Settings {
    const { model, allowsPreviews } = this.host;
    const language = languageOn(model, String(changes.language ?? this.settings.language));
    const settings = resolveSettings({ ...changes, language }, this.settings);
    if (language !== ENGLISH_CODE && settings.quality !== MULTILINGUAL_QUALITY) {
      const cause = `The quality ${settings.quality} knows only English.`;
      throw new SettingsError(
        `${cause} Open the stream with its language, or with the quality ${MULTILINGUAL_QUALITY}.`,
      );
    }
    const fixed = FIXED_SETTINGS.find((name) => settings[name] !== this.settings[name]);
    if (fixed && this.hasAudio) throw new SettingsError(`${fixed} can only be set before the first audio.`);
    return { ...settings, previews: settings.previews && allowsPreviews };
  }

  private hasRoom(): boolean {
    return this.pipeline.waitingSamples <= BACKLOG_SECONDS * this.host.memory.manifest.sampleRate;
  }

  private stopWaitingForLastWord(): void {
    clearTimeout(this.lastWordWait?.timer);
    this.lastWordWait = undefined;
  }

  private finish(ending: Ending): void {
    this.stopWaitingForLastWord();
    if (this.isEnded || this.isClosed) return;
    // Without audio there is nothing to search, and the settings may still change.
    if (this.hasAudio) this.pipeline.finish(ending, this.settings);
    else this.post({ type: ending === 'end' ? 'done' : 'flushed' });
  }

  private until(isMet: () => boolean): Promise<void> {
    return this.isClosed || isMet() ? Promise.resolve() : new Promise((wake) => this.waiters.push({ isMet, wake }));
  }

  private post(event: SessionEvent): void {
    this.outbox.push(event);
    this.deliverSoon();
  }

  /** After the scheduler has given the worker its next job, and never from within a call to this session. */
  private deliverSoon(): void {
    if (this.isDeliveryDue) return;
    this.isDeliveryDue = true;
    queueMicrotask(() => {
      this.isDeliveryDue = false;
      for (const event of this.outbox.splice(0)) this.tell(event);
      this.wakeWaiters();
    });
  }

  private tell(event: SessionEvent): void {
    if (this.isClosed) return;
    if (event.type === 'done' || event.type === 'error') this.close();
    this.listener(event);
  }

  private wakeWaiters(): void {
    const met = this.waiters.filter(({ isMet }) => this.isClosed || isMet());
    this.waiters = this.waiters.filter((waiter) => !met.includes(waiter));
    for (const { wake } of met) wake();
  }
}

import type { StageEvent } from '../../engine/controller/events.js';
import { LanguageCheck } from '../../engine/controller/language-check.js';
import type { Settings } from '../../engine/controller/settings.js';
import { Transcript } from '../../engine/controller/transcript.js';
import type { Region } from '../../engine/memory/arena.js';
import type { Costs } from '../capacity/costs.js';
import { Demand } from '../capacity/demand.js';
import type { BlockJob, ChunkJob, ChunkOutcome, Ending, Job, Outcome } from '../jobs.js';
import type { JobSource } from '../scheduling/job-source.js';
import type { Load } from '../scheduling/load.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { SharedMemory } from '../shared-memory.js';
import type { Vocabularies } from '../vocabularies.js';
import type { Portion } from './backlog.js';
import { startBreather } from './breather.js';
import { EarlyBlock } from './early-block.js';
import type { BlockTimes, SessionEvent } from './events.js';
import { Intake } from './intake.js';
import type { Pace } from './pace.js';
import { SessionMemory } from './session-memory.js';

export interface PipelineHost {
  readonly memory: SharedMemory;
  readonly scheduler: Scheduler;
  readonly costs: Costs;
  readonly vocabularies: Vocabularies;
}

/** A block on its way from the forward stage through the backward one. */
interface BlockInFlight extends BlockTimes {
  readonly job: BlockJob;
  /** What to acknowledge after it. */
  ending?: Ending;
  /** The shared memory had no room to set it aside. */
  staysPut?: boolean;
}

/** Takes a session through its two stages, with at most one job in each at a time, and keeps their events in order. */
export class Pipeline implements JobSource {
  reportsProgress = false;
  isLeaving = false;
  private readonly intake: Intake;
  private readonly memory: SessionMemory;
  private readonly meter: Demand;
  private readonly transcript: Transcript;
  /** Absent once it has spoken, or where confidences cannot tell. */
  private languageCheck?: LanguageCheck;
  private isClosed = false;
  private hasState = false;
  private wantsChunks = false;
  private chunks?: { job: Job; portion: Portion; setsAside?: BlockJob };
  /** It holds up the forward stage until it has been handed over or set aside. */
  private due?: BlockInFlight;
  /** It waits for a worker in a copy of the session. */
  private aside?: BlockInFlight;
  private searching?: BlockInFlight;
  /** The job that found the present pause, until an early block has been begun for that. */
  private pause?: { job: Job; frame: number };
  private lastPauseFrame = 0;
  private early?: EarlyBlock;
  /** Whether the forward stage has to wait for `aside`, `searching` or `early`, or the session for its mending. */
  private isHeld = false;
  /** The forward stage's `openSeconds`, and the last of those with no block on its way. */
  private openSeconds = 0;
  private settledSeconds = 0;

  /** `progressed` is called after each step, and after that step's events. */
  constructor(
    private readonly id: number,
    private readonly host: PipelineHost,
    settings: Settings,
    pace: Pace,
    private readonly emit: (event: SessionEvent) => void,
    private readonly progressed: () => void,
  ) {
    this.intake = new Intake(host.memory.manifest.sampleRate, host.memory.jobSamples, pace);
    this.memory = new SessionMemory(host.memory, host.vocabularies);
    this.meter = new Demand(host.costs, settings.quality, performance.now());
    if (this.isRescored(settings)) this.languageCheck = new LanguageCheck();
    this.transcript = new Transcript(
      host.memory.manifest,
      (event) => {
        if (event.type !== 'block') return emit(event);
        const { arrivedAt = 0, forwardMs = 0, backwardMs = 0 } = this.searching ?? {};
        emit({ ...event, arrivedAt, forwardMs, backwardMs });
      },
      settings,
    );
  }

  /** Whether all that was written has given all of its events. */
  get isIdle(): boolean {
    const hasBlock = this.due || this.aside || this.searching || this.early?.isWanted === false;
    return !this.wantsChunks && !this.chunks && !hasBlock && !this.isHeld;
  }

  /** Whether it has caught up with its audio, and that ends between two utterances. */
  get isInPause(): boolean {
    return this.intake.isBetweenUtterances;
  }

  /** The share of a worker that it is expected to need. An upload can wait, so it needs none. */
  get demand(): number {
    const now = performance.now();
    if (this.isIdle) this.meter.rest(now);
    return this.intake.isLive ? this.meter.at(now) : 0;
  }

  /** How many samples no worker has taken yet. */
  get waitingSamples(): number {
    return this.intake.backlog.sampleCount;
  }

  write(samples: Float32Array, settings: Settings): void {
    const now = performance.now();
    if (this.isIdle) this.meter.rest(now);
    this.intake.write(samples, settings, !this.chunks && !this.due, now);
    this.request();
  }

  finish(ending: Ending, settings: Settings): void {
    this.intake.backlog.addEnding(ending, settings, performance.now());
    this.request();
  }

  /** Only while it is idle after a flush, or before any audio. Throws a `CapacityError`, and then changes nothing. */
  useVocabulary(image: Uint8Array | undefined): void {
    const vocabulary = this.memory.useVocabulary(image);
    this.transcript.useVocabulary(vocabulary);
    // Whatever is not on a list of phrases is not understood.
    if (vocabulary?.isRestricted) this.languageCheck = undefined;
  }

  /** Its memory is freed as soon as no worker is in it. */
  close(): void {
    this.isClosed = true;
    this.host.scheduler.forget(this, this.id);
    this.request();
  }

  takeChunks(load: Load): ChunkJob | undefined {
    const { memory, intake, due } = this;
    this.wantsChunks = false;
    const copy = due && memory.allocateCopy();
    if (due && !copy) {
      due.staysPut = true;
      return undefined;
    }
    const setsAside = due && copy && { ...due.job, copy };
    // An early block that is waiting would copy the session while this job changes it.
    if (setsAside || (this.pause && !this.aside)) this.host.scheduler.withdraw(this, 'block');
    try {
      const input = memory.inputBuffer();
      const portion = intake.backlog.peek(input);
      const { settings, sampleCount, ending } = portion;
      const state = memory.stateFor(settings);
      const job = { session: this.id, state, settings, vocabulary: memory.vocabulary };
      this.chunks = { job, portion, setsAside };
      const showsProvisional = !load.givesUp('provisional words', performance.now());
      const audio = { samples: input.byteOffset, sampleCount, ending };
      return { ...job, ...audio, isFirst: !this.hasState, showsProvisional, setsAside };
    } catch (error) {
      this.fail(error as Error);
      return undefined;
    }
  }

  finishChunks(outcome: ChunkOutcome, forwardMs: number, batchSize: number): void {
    if (!this.chunks) return;
    const { job, portion, setsAside } = this.chunks;
    const ending = outcome.isFlushed ? portion.ending : undefined;
    this.measureChunks(outcome, forwardMs / batchSize);
    const arrivedAt = this.intake.consume(outcome, this.anticipates(job)) ?? performance.now() - forwardMs;
    this.chunks = undefined;
    this.hasState = true;
    this.openSeconds = outcome.openSeconds;
    if (setsAside && this.due) this.aside = { ...this.due, job: setsAside };
    this.due = outcome.isBlockDue ? { job, ending, arrivedAt, forwardMs, backwardMs: 0 } : undefined;
    this.followPause(job, outcome);
    this.report(outcome);
    if (ending && !outcome.isBlockDue) this.acknowledge(ending);
    this.request();
  }

  returnChunks(): void {
    if (this.chunks?.setsAside) this.memory.releaseCopy();
    this.chunks = undefined;
    this.request();
  }

  takeBlock(): BlockJob {
    const block = this.aside ?? this.due;
    if (!this.aside) this.holdChunks();
    if (!block) return this.beginEarlyBlock();
    this.searching = block;
    if (this.aside) this.aside = undefined;
    else this.due = undefined;
    return this.early?.adoption ?? block.job;
  }

  handOver(events: StageEvent[], overlaps: boolean): void {
    const { searching, early } = this;
    // What follows an ending waits for its acknowledgement.
    this.isHeld = searching !== undefined && (!overlaps || !!searching.ending);
    this.report({ events: [...events, ...(early?.events ?? [])] });
    this.request();
  }

  finishBlock(outcome: Outcome, backwardMs: number): void {
    const block = this.searching;
    if (!block) {
      this.finishEarlyBlock(outcome, backwardMs);
      return;
    }
    block.backwardMs = backwardMs;
    if (this.intake.isLive) this.meter.addBlock(backwardMs + (this.early?.workMs ?? 0), performance.now());
    this.report(outcome);
    this.searching = this.early = undefined;
    this.memory.releaseCopy();
    this.isHeld = false;
    if (block.ending) this.acknowledge(block.ending);
    this.request();
  }

  private get isSearchingEarly(): boolean {
    return this.early !== undefined && !this.early.events;
  }

  private measureChunks({ takenSamples, isInUtterance, isBlockDue }: ChunkOutcome, workMs: number): void {
    const audioMs = (1000 * takenSamples) / this.host.memory.manifest.sampleRate;
    if (this.intake.isLive) this.meter.addChunks(workMs, audioMs, isInUtterance || isBlockDue, performance.now());
  }

  private isRescored({ quality, lastPass }: Settings): boolean {
    return this.host.memory.manifest.family === 'neural' && quality !== 'fast' && lastPass === 'all';
  }

  private anticipates({ settings }: Job): boolean {
    return this.isRescored(settings) && this.intake.isLive && this.host.scheduler.anticipates;
  }

  private followPause(job: Job, outcome: ChunkOutcome): void {
    const isNew = outcome.isInPause && outcome.pauseFrame !== this.lastPauseFrame;
    this.pause = isNew && this.anticipates(job) ? { job, frame: outcome.pauseFrame } : undefined;
    this.early?.follow(job, outcome);
    this.dropUnwantedEarlyBlock();
  }

  private beginEarlyBlock(): BlockJob {
    const { job, frame } = this.pause as NonNullable<Pipeline['pause']>;
    this.early = new EarlyBlock(job, frame, this.memory.allocateCopy() as Region);
    this.lastPauseFrame = frame;
    this.pause = undefined;
    return this.early.search;
  }

  /** A fault has harmed only the copy, and will show again if the block falls due. */
  private finishEarlyBlock({ events, error }: Outcome, workMs: number): void {
    const early = this.early as EarlyBlock;
    early.workMs = workMs;
    early.events = events;
    if (error) early.isWanted = false;
    this.isHeld = false;
    this.dropUnwantedEarlyBlock();
    this.request();
  }

  private dropUnwantedEarlyBlock(): void {
    if (this.early?.isWanted || this.isSearchingEarly || this.aside || this.searching) return;
    this.early = undefined;
    this.memory.releaseCopy();
  }

  private holdChunks(): void {
    this.isHeld = true;
    this.wantsChunks = false;
    this.host.scheduler.withdraw(this, 'chunks');
  }

  /** An ending that had nothing left to search still comes after the block before it. */
  private acknowledge(ending: Ending): void {
    const block = this.aside ?? this.searching;
    if (!block && ending === 'end') this.checkLanguage();
    if (block) {
      block.ending = ending;
      this.isHeld = true;
    } else if (ending === 'end' && this.transcript.isToBeMended) {
      this.isHeld = true;
      this.transcript.mend(startBreather()).then(
        () => this.emit({ type: 'done' }),
        (error) => this.fail(error),
      );
    } else this.emit({ type: ending === 'end' ? 'done' : 'flushed' });
  }

  private report({ events, error }: Outcome): void {
    for (const event of events) {
      this.transcript.take(event);
      this.languageCheck?.take(event);
    }
    // A recording is judged as a whole, but a speaker cannot wait for that.
    if (this.languageCheck?.hasHeardEnough && this.intake.isLive) this.checkLanguage();
    if (error) this.fail(error);
  }

  private checkLanguage(): void {
    if (!this.languageCheck?.isForeign) return;
    this.languageCheck = undefined;
    this.emit({ type: 'foreign' });
  }

  private fail(error: Error): void {
    this.emit({ type: 'error', error });
    this.close();
  }

  private request(): void {
    if (this.isClosed) {
      this.releaseIfFree();
      return;
    }
    const { scheduler } = this.host;
    const { isLive, pace, dueSince } = this.intake;
    const standing = { isLive, isInDoubt: pace.isInDoubt, isLeaving: this.isLeaving };
    const isBusy = this.searching || this.chunks || this.isSearchingEarly;
    const block = this.aside ?? (isBusy ? undefined : this.due);
    if (block) scheduler.request(this, { kind: 'block', ...standing, arrivedAt: block.arrivedAt });
    else if (this.pause && !isBusy && dueSince === undefined && this.memory.allocateCopy()) {
      scheduler.request(this, { kind: 'block', isLive, isEarly: true, arrivedAt: performance.now() });
    }
    // A live stream's words do not wait for its block to get a worker. The stages are never more than a block apart.
    const canPassDue =
      !this.due || (isLive && block === this.due && !this.due.ending && !this.due.staysPut && !this.early);
    const arrivedAt = !this.chunks && !this.isHeld && canPassDue ? dueSince : undefined;
    this.wantsChunks = arrivedAt !== undefined;
    if (arrivedAt === undefined) scheduler.withdraw(this, 'chunks');
    else scheduler.request(this, { kind: 'chunks', ...standing, arrivedAt });
    if (!this.due && !this.aside && !this.searching) this.settledSeconds = this.openSeconds;
    if (this.reportsProgress) this.emit({ type: 'progress', settledSeconds: this.settledSeconds });
    this.progressed();
  }

  private releaseIfFree(): void {
    if (this.chunks || this.searching || this.isSearchingEarly) return;
    this.memory.release();
    this.transcript.useVocabulary(undefined);
  }
}

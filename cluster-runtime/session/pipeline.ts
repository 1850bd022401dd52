import type { StageEvent } from '../../engine/controller/events.js';
import type { Settings } from '../../engine/controller/settings.js';
import type { Region } from '../../engine/memory/arena.js';
import type { SampledVoice } from '../../engine/speakers/given-voices.js';
import type { Costs } from '../capacity/costs.js';
import { Demand } from '../capacity/demand.js';
import type { BlockJob, ChunkJob, ChunkOutcome, Ending, Job, Outcome } from '../jobs.js';
import type { JobSource } from '../scheduling/job-source.js';
import type { Load } from '../scheduling/load.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { SharedMemory } from '../shared-memory.js';
import type { Vocabularies } from '../vocabularies.js';
import { startBreather } from './breather.js';
import { EarlyBlock, type Pause } from './early-block.js';
import type { SessionEvent } from './events.js';
import { Intake } from './intake.js';
import type { Pace } from './pace.js';
import { Previews } from './previews.js';
import { Sampling } from './sampling.js';
import { SessionMemory } from './session-memory.js';
import { type BackwardState, type BlockInFlight, type ForwardState, IDLE } from './stages.js';
import { WriteUp } from './write-up.js';

export interface PipelineHost {
  readonly memory: SharedMemory;
  readonly scheduler: Scheduler;
  readonly costs: Costs;
  readonly vocabularies: Vocabularies;
}

/** Takes a session through its two stages, with at most one job in each at a time, and keeps their events in order. */
export class Pipeline implements JobSource {
  readonly writeUp: WriteUp;
  readonly sampling: Sampling;
  isLeaving = false;
  private readonly intake: Intake;
  private readonly memory: SessionMemory;
  private readonly meter: Demand;
  private readonly previews: Previews;
  private isClosed = false;
  private hasState = false;
  private forward: ForwardState = IDLE;
  private backward: BackwardState = IDLE;
  /** It holds up the forward stage until it has been handed over or set aside. */
  private due?: BlockInFlight;
  /** The present pause, until an early block has been begun for it. */
  private pause?: Pause;
  private lastPauseFrame = 0;
  private early?: EarlyBlock;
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
    this.previews = new Previews(host.memory);
    this.sampling = new Sampling(host.memory);
    this.writeUp = new WriteUp(host.memory, settings, this.writesText(settings), (event) => {
      if (event.type !== 'block') return emit(event);
      const { arrivedAt = 0, forwardMs = 0, backwardMs = 0 } = this.backwardBlock ?? {};
      emit({ ...event, arrivedAt, forwardMs, backwardMs });
    });
  }

  /** Whether all that was written has given all of its events. */
  get isIdle(): boolean {
    return (
      this.forward.state === 'idle' &&
      !this.due &&
      !this.backwardBlock &&
      this.early?.isWanted !== false &&
      !this.previews.isBeingGivenUp
    );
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

  reportProgress(): void {
    this.intake.isAwaitedInSilence = true;
  }

  write(samples: Float32Array, settings: Settings): void {
    const now = performance.now();
    if (this.isIdle) this.meter.rest(now);
    this.intake.write(samples, settings, this.forward.state !== 'running' && !this.due, now);
    this.request();
  }

  finish(ending: Ending, settings: Settings): void {
    this.intake.backlog.addEnding(ending, settings, performance.now());
    this.request();
  }

  /** Only while it is idle after a flush, or before any audio. Throws a `CapacityError`, and then changes nothing. */
  useVocabulary(image: Uint8Array | undefined): void {
    this.writeUp.useVocabulary(this.memory.useVocabulary(image));
  }

  /** Only before any audio, and one at a time. Throws a `CapacityError`. */
  printSample(audio: Float32Array, isFromStream: boolean): Promise<SampledVoice | undefined> {
    const voice = this.sampling.begin(audio, isFromStream);
    const { isLive, pace } = this.intake;
    const arrivedAt = performance.now();
    this.host.scheduler.request(this, { kind: 'sample', isLive, isInDoubt: pace.isInDoubt, arrivedAt });
    return voice;
  }

  /** Its memory is freed as soon as no worker is in it. */
  close(): void {
    this.isClosed = true;
    this.host.scheduler.forget(this, this.id);
    this.sampling.close();
    this.request();
  }

  takeChunks(load: Load): ChunkJob | undefined {
    const { memory, intake, due } = this;
    this.forward = IDLE;
    const copy = due && memory.allocateCopy();
    if (due && !copy) {
      due.staysPut = true;
      return undefined;
    }
    const setsAside = due && copy && { ...due.job, copy };
    // An early block that is waiting would copy the session while this job changes it.
    if (setsAside || (this.pause && this.backward.state !== 'aside')) this.host.scheduler.withdraw(this, 'block');
    try {
      const input = memory.inputBuffer().subarray(0, intake.portionSamples);
      const portion = intake.backlog.peek(input);
      const { settings, sampleCount, ending } = portion;
      const state = memory.stateFor(settings);
      const job = { session: this.id, state, settings, vocabulary: memory.vocabulary };
      this.forward = { state: 'running', job, portion, setsAside };
      const showsProvisional = !load.givesUp('provisional words', performance.now());
      const audio = { samples: input.byteOffset, sampleCount, ending };
      return { ...job, ...audio, isFirst: !this.hasState, showsProvisional, setsAside };
    } catch (error) {
      this.fail(error as Error);
      return undefined;
    }
  }

  finishChunks(outcome: ChunkOutcome, forwardMs: number, batchSize: number): void {
    if (this.forward.state !== 'running') return;
    const { job, portion, setsAside } = this.forward;
    const ending = outcome.isFlushed ? portion.ending : undefined;
    this.measureChunks(outcome, forwardMs / batchSize);
    const arrivedAt = this.intake.consume(outcome, this.anticipates(job)) ?? performance.now() - forwardMs;
    this.forward = IDLE;
    this.hasState = true;
    this.openSeconds = outcome.openSeconds;
    if (setsAside && this.due) this.backward = { state: 'aside', block: { ...this.due, job: setsAside } };
    this.due = outcome.isBlockDue ? { job, ending, arrivedAt, forwardMs, backwardMs: 0 } : undefined;
    this.followPause(job, outcome);
    if (!this.previews.follow(job, outcome)) this.host.scheduler.abandonPreview(this);
    this.report(outcome);
    if (ending && !outcome.isBlockDue) this.acknowledge(ending);
    this.request();
  }

  returnChunks(): void {
    if (this.forward.state === 'running' && this.forward.setsAside) this.memory.releaseCopy();
    this.forward = IDLE;
    this.request();
  }

  takeBlock(): BlockJob {
    if (this.backward.state === 'aside') return this.beginSearch(this.backward.block);
    const { due } = this;
    this.due = undefined;
    this.forward = { state: 'held' };
    this.host.scheduler.withdraw(this, 'chunks');
    return due ? this.beginSearch(due) : this.beginEarlyBlock();
  }

  handOver(events: StageEvent[], overlaps: boolean): void {
    const block = this.backwardBlock;
    // What follows an ending waits for its acknowledgement.
    if (!block || (overlaps && !block.ending)) this.releaseForward();
    this.report({ events: [...events, ...(this.early?.events ?? [])] });
    this.request();
  }

  finishBlock(outcome: Outcome, backwardMs: number): void {
    const block = this.backwardBlock;
    if (block) {
      block.backwardMs = backwardMs;
      // A first block that gives only a graph has no words to be charged to.
      const counts =
        this.intake.isLive &&
        [...outcome.events, ...(this.early?.events ?? [])].some(({ type }) => type === 'searched');
      if (counts) this.meter.addBlock(backwardMs + (this.early?.workMs ?? 0), performance.now());
      this.report(outcome);
      this.early = undefined;
    } else {
      this.early?.finish(outcome, backwardMs);
      if (this.early?.isWanted && !this.due) this.report({ events: this.previews.eventsOfEarlyBlock(outcome.events) });
    }
    this.backward = IDLE;
    this.releaseForward();
    this.dropUnwantedCopy();
    if (block?.ending) this.acknowledge(block.ending);
    this.request();
  }

  takePreview(): BlockJob | undefined {
    const job = this.mayPreview ? this.previews.begin(performance.now()) : undefined;
    if (!job) return undefined;
    this.forward = { state: 'held' };
    this.host.scheduler.withdraw(this, 'chunks');
    this.host.scheduler.withdraw(this, 'block');
    return job;
  }

  previewCopied(): void {
    this.previews.copied();
    this.releaseForward();
    this.request();
  }

  finishPreview(outcome: Outcome): void {
    const wasCopying = this.previews.isCopying;
    this.report({ events: this.previews.finish(outcome) });
    if (wasCopying) this.releaseForward();
    this.request();
  }

  /** A preview needs the session as a block has left it, and no job in it while it is copied. */
  private get mayPreview(): boolean {
    const isAtRest =
      (this.forward.state === 'idle' || this.forward.state === 'queued') && !this.due && !this.backwardBlock;
    return isAtRest && this.previews.isDue && this.intake.isSurelyLive && this.host.scheduler.previews;
  }

  private get backwardBlock(): BlockInFlight | undefined {
    return 'block' in this.backward ? this.backward.block : undefined;
  }

  private get hasWorker(): boolean {
    const { forward, backward } = this;
    return (
      forward.state === 'running' ||
      backward.state === 'searching' ||
      backward.state === 'anticipating' ||
      this.previews.isCopying
    );
  }

  private releaseForward(): void {
    if (this.forward.state === 'held' && !this.previews.isCopying) this.forward = IDLE;
  }

  private beginSearch(block: BlockInFlight): BlockJob {
    this.backward = { state: 'searching', block };
    return this.early?.adoption ?? block.job;
  }

  private measureChunks({ takenSamples, isInUtterance, isBlockDue }: ChunkOutcome, workMs: number): void {
    const audioMs = (1000 * takenSamples) / this.host.memory.manifest.sampleRate;
    if (this.intake.isLive) this.meter.addChunks(workMs, audioMs, isInUtterance || isBlockDue, performance.now());
  }

  private writesText({ quality, lastPass }: Settings): boolean {
    return this.host.memory.qualities[quality].decoder.writesText && lastPass === 'all';
  }

  private anticipates({ settings }: Job): boolean {
    return this.writesText(settings) && this.intake.isLive && this.host.scheduler.anticipates;
  }

  private followPause(job: Job, outcome: ChunkOutcome): void {
    const isNew = outcome.isInPause && outcome.pauseFrame !== this.lastPauseFrame;
    this.pause = isNew && this.anticipates(job) ? { job, frame: outcome.pauseFrame } : undefined;
    this.early?.follow(job, outcome);
    this.dropUnwantedCopy();
  }

  private beginEarlyBlock(): BlockJob {
    const pause = this.pause as Pause;
    this.backward = { state: 'anticipating' };
    this.early = new EarlyBlock(pause, this.memory.allocateCopy() as Region);
    this.previews.skip();
    this.lastPauseFrame = pause.frame;
    this.pause = undefined;
    return this.early.search;
  }

  private dropUnwantedCopy(): void {
    if (this.early?.isWanted || this.backward.state !== 'idle') return;
    this.early = undefined;
    this.memory.releaseCopy();
  }

  /** An ending that had nothing left to search still comes after the block before it. */
  private acknowledge(ending: Ending): void {
    const block = this.backwardBlock;
    if (!block) this.writeUp.transcript.settleAll(this.openSeconds, ending !== 'finalize');
    if (!block && ending === 'end') this.writeUp.checkLanguage();
    if (block) {
      block.ending = ending;
      this.forward = { state: 'held' };
    } else if (ending === 'end' && this.writeUp.transcript.isToBeMended) {
      this.forward = { state: 'mending' };
      this.writeUp.transcript.mend(startBreather()).then(
        () => this.emit({ type: 'done' }),
        (error) => this.fail(error),
      );
    } else this.emit({ type: ending === 'end' ? 'done' : 'flushed' });
  }

  private report({ events, error }: Outcome): void {
    this.writeUp.take(events, this.intake.isLive);
    if (error) this.fail(error);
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
    const { due, backward, hasWorker } = this;
    const block = backward.state === 'aside' ? backward.block : hasWorker ? undefined : due;
    if (block) {
      const { joinsBlocks } = this.host.memory.qualities[block.job.settings.quality].decoder;
      const mayJoin = joinsBlocks && !this.early && (block !== due || !isLive || block.ending !== undefined);
      scheduler.request(this, { kind: 'block', ...standing, mayJoin, arrivedAt: block.arrivedAt });
    } else if (this.pause && !hasWorker && dueSince === undefined && this.memory.allocateCopy()) {
      scheduler.request(this, { kind: 'block', isLive, isEarly: true, arrivedAt: performance.now() });
    }
    // A live stream's words do not wait for its block to get a worker. The stages are never more than a block apart.
    const canPassDue = !due || (isLive && block === due && !due.ending && !due.staysPut && !this.early);
    if (this.forward.state === 'idle' || this.forward.state === 'queued') {
      const arrivedAt = canPassDue ? dueSince : undefined;
      this.forward = { state: arrivedAt === undefined ? 'idle' : 'queued' };
      if (arrivedAt === undefined) scheduler.withdraw(this, 'chunks');
      else scheduler.request(this, { kind: 'chunks', ...standing, arrivedAt });
    }
    if (this.mayPreview) scheduler.request(this, { kind: 'preview', isLive, arrivedAt: this.previews.begunAt });
    if (!due && !this.backwardBlock) this.settledSeconds = this.writeUp.transcript.settleUpTo(this.openSeconds);
    if (this.intake.isAwaitedInSilence) this.emit({ type: 'progress', settledSeconds: this.settledSeconds });
    this.progressed();
  }

  private releaseIfFree(): void {
    if (this.hasWorker || this.previews.isRunning) return;
    this.memory.release();
    this.writeUp.useVocabulary(undefined);
  }
}

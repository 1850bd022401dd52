import { Transcript } from '../../engine/controller/transcript.js';
import type { StageEvent } from '../../engine/events.js';
import type { Region } from '../../engine/memory/arena.js';
import type { Settings } from '../../engine/settings.js';
import type { Effort } from '../../engine/tuning.js';
import type { ChunkJob, ChunkOutcome, Job, Outcome } from '../jobs.js';
import type { Load } from '../scheduling/load.js';
import type { JobSource, Scheduler } from '../scheduling/scheduler.js';
import type { SharedMemory } from '../shared-memory.js';
import type { PlacedVocabulary, Vocabularies } from '../vocabularies.js';
import { Backlog, type Ending, type Portion } from './backlog.js';
import type { BlockTimes, SessionEvent } from './events.js';
import { Lull } from './lull.js';
import { Pace } from './pace.js';

/** The most audio in one job. It bounds how long other sessions wait for the worker. */
const JOB_SECONDS = 0.5;

export interface PipelineHost {
  readonly memory: SharedMemory;
  readonly scheduler: Scheduler;
  readonly vocabularies: Vocabularies;
}

/** A block on its way from the forward stage through the backward one. */
interface BlockInFlight extends BlockTimes {
  readonly job: Job;
  /** What to acknowledge after it. */
  ending?: Ending;
}

/** Turns a session's audio into jobs for its two stages, at most one each at a time, and their outcomes into events. */
export class Pipeline implements JobSource {
  readonly backlog = new Backlog();
  private readonly pace = new Pace();
  private readonly lull = new Lull();
  private readonly transcript: Transcript;
  private readonly jobSamples: number;
  /** Taken with the first job, when the settings that size them are final. */
  private input?: Region;
  private state?: Region;
  private vocabulary?: PlacedVocabulary;
  private wantedSamples = 1;
  private isInUtterance = false;
  private effort: Effort = 'full';
  private isEnded = false;
  private isClosed = false;
  private isRequested = false;
  private chunks?: { job: Job; portion: Portion };
  private due?: BlockInFlight;
  private searching?: BlockInFlight;
  /** Whether the forward stage has to wait for `searching`. */
  private isHeld = false;

  /** `progressed` is called after each step, and after that step's events. */
  constructor(
    private readonly id: number,
    private readonly host: PipelineHost,
    private readonly emit: (event: SessionEvent) => void,
    private readonly progressed: () => void,
  ) {
    this.jobSamples = Math.ceil(JOB_SECONDS * host.memory.manifest.sampleRate);
    this.transcript = new Transcript(host.memory.manifest, (event) => {
      if (event.type !== 'block') return emit(event);
      const { arrivedAt = 0, forwardMs = 0, backwardMs = 0 } = this.searching ?? {};
      emit({ ...event, arrivedAt, forwardMs, backwardMs });
    });
  }

  /** Whether all that was written has given all of its events. */
  get isIdle(): boolean {
    return !this.isRequested && !this.chunks && !this.due && !this.searching;
  }

  write(samples: Float32Array, settings: Settings): void {
    const now = performance.now();
    const wasCaughtUp = !this.chunks && !this.due && this.backlog.sampleCount < this.wantedSamples;
    this.pace.count((1000 * samples.length) / this.host.memory.manifest.sampleRate, wasCaughtUp, now);
    this.backlog.addSamples(samples, settings, now);
    this.lull.hear(samples);
    if (wasCaughtUp) this.putOffInLull();
    this.request();
  }

  finish(ending: Ending, settings: Settings): void {
    this.isEnded ||= ending === 'end';
    this.backlog.addEnding(ending, settings, performance.now());
    this.request();
  }

  /** Only while it is idle after a flush, or before any audio. Throws a `CapacityError`, and then changes nothing. */
  useVocabulary(image: Uint8Array | undefined): void {
    const { vocabularies } = this.host;
    const old = this.vocabulary;
    this.vocabulary = image && vocabularies.hold(image);
    if (old) vocabularies.release(old);
    this.transcript.useVocabulary(this.vocabulary?.view);
  }

  /** Its memory is freed as soon as no worker is in it. */
  close(): void {
    this.isClosed = true;
    this.host.scheduler.forget(this, this.id);
    this.request();
  }

  takeChunks(load: Load): ChunkJob | undefined {
    const { memory } = this.host;
    const isFirst = !this.state;
    this.isRequested = false;
    try {
      this.input ??= memory.allocate(this.jobSamples * Float32Array.BYTES_PER_ELEMENT, 'another session');
      const portion = this.backlog.peek(memory.heap.floats(this.input.address, this.jobSamples));
      const { settings, sampleCount, ending } = portion;
      this.state ??= memory.allocate(memory.stateBytes(settings), 'another session');
      const now = performance.now();
      this.adaptEffort(load, settings, now);
      const vocabulary = this.vocabulary && { id: this.vocabulary.id, address: this.vocabulary.region.address };
      const job = { session: this.id, state: this.state, settings, effort: this.effort, vocabulary };
      this.chunks = { job, portion };
      const showsProvisional = !load.givesUp('provisional words', now);
      return { ...job, isFirst, samples: this.input.address, sampleCount, flushes: !!ending, showsProvisional };
    } catch (error) {
      this.fail(error as Error);
      return undefined;
    }
  }

  finishChunks(outcome: ChunkOutcome, forwardMs: number): void {
    if (!this.chunks) return;
    const { job, portion } = this.chunks;
    const ending = outcome.isFlushed ? portion.ending : undefined;
    const arrivedAt = this.backlog.drop(outcome.takenSamples, outcome.isFlushed) ?? performance.now() - forwardMs;
    this.chunks = undefined;
    this.wantedSamples = Math.max(1, outcome.wantedSamples);
    this.isInUtterance = outcome.isInUtterance;
    if (outcome.isBlockDue) this.due = { job, ending, arrivedAt, forwardMs, backwardMs: 0 };
    this.report(outcome);
    if (ending && !outcome.isBlockDue) this.acknowledge(ending);
    this.request();
  }

  takeBlock(): Job {
    const block = this.due as BlockInFlight;
    this.isRequested = false;
    this.due = undefined;
    this.searching = block;
    this.isHeld = true;
    return block.job;
  }

  handOver(events: StageEvent[], overlaps: boolean): void {
    // What follows an ending waits for its acknowledgement.
    this.isHeld = !overlaps || !!this.searching?.ending;
    this.report({ events });
    this.request();
  }

  finishBlock(outcome: Outcome, backwardMs: number): void {
    const block = this.searching as BlockInFlight;
    block.backwardMs = backwardMs;
    this.report(outcome);
    this.searching = undefined;
    this.isHeld = false;
    if (block.ending) this.acknowledge(block.ending);
    this.request();
  }

  /** Waking a worker is most of what silence costs, so quiet audio between utterances waits until it fills a job. */
  private putOffInLull(): void {
    const { sampleCount } = this.backlog;
    if (this.isInUtterance || this.lull.sampleCount < sampleCount) return;
    this.wantedSamples = Math.max(this.wantedSamples, Math.min(sampleCount + 1, this.jobSamples));
  }

  /** An ending that had nothing left to search still comes after the block before it. */
  private acknowledge(ending: Ending): void {
    if (this.searching) {
      this.searching.ending = ending;
      this.isHeld = true;
    } else {
      this.emit({ type: ending === 'flush' ? 'flushed' : 'done' });
    }
  }

  /** An upload is in no hurry, so it always gets the words that an idle server would give. */
  private adaptEffort(load: Load, { quality }: Settings, now: number): void {
    if (this.isEnded) return;
    const isDropped = quality === 'best' && load.givesUp('best quality', now);
    const forLive = isDropped ? 'fast' : load.givesUp('wide beams', now) ? 'narrow' : 'full';
    const effort = this.pace.isLive ? forLive : 'full';
    if (effort !== 'full' && effort !== this.effort && this.effort !== 'fast') this.emit({ type: 'degraded', effort });
    this.effort = effort;
  }

  private report({ events, error }: Outcome): void {
    for (const event of events) this.transcript.take(event);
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
    const kind = this.due ? 'block' : 'chunks';
    const isFree = this.due ? !this.searching : !this.chunks && !this.isHeld;
    const arrivedAt = isFree ? (this.due?.arrivedAt ?? this.backlog.arrivalOf(this.wantedSamples)) : undefined;
    if (arrivedAt !== undefined) {
      this.isRequested = true;
      this.host.scheduler.request(this, { kind, isLive: this.pace.isLive, arrivedAt });
    }
    this.progressed();
  }

  private releaseIfFree(): void {
    if (this.chunks || this.searching) return;
    for (const region of [this.input, this.state]) if (region) this.host.memory.release(region);
    this.input = this.state = undefined;
    this.useVocabulary(undefined);
  }
}

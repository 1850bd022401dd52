import type { StageEvent } from '../engine/controller/events.js';
import type { Region } from '../engine/memory/arena.js';
import { toError } from './errors.js';
import type { BlockJob, Outcome } from './jobs.js';
import type { SessionView, SessionViews } from './session-views.js';
import type { SharedWork } from './work-sharing/shared-work.js';
import { CELL } from './work-sharing/slot.js';

/** Thrown through the search of an early block or a preview that is no longer wanted. */
const ABANDONED = Symbol('abandoned');

/** Tells the scheduler that the session's forward stage is free again. */
type HandOver = (events: StageEvent[]) => void;

/** Takes sessions' blocks through their backward stages, on one worker. Each private method returns a block's events. */
export class BlockSearches {
  constructor(
    private readonly views: SessionViews,
    private readonly sharing: Pick<SharedWork, 'interruption' | 'own'>,
    private readonly giveWay: () => void,
    private readonly handOver: (index: number, events: StageEvent[]) => void,
  ) {}

  /** A job that throws may have left the network's work for the others half done, so those after it fail too. */
  run(jobs: readonly BlockJob[]): Outcome[] {
    const outcomes: Outcome[] = [];
    try {
      const views = jobs.map((job) => (job.copy && !job.step ? this.views.ofCopy(job.copy, job) : this.views.of(job)));
      for (const { recognizer } of views.slice(1)) recognizer.joinBatch();
      for (const [index, job] of jobs.entries()) {
        outcomes.push({ events: this.search(job, views[index], (events) => this.handOver(index, events)) });
        this.sharing.interruption = undefined;
      }
    } catch (cause) {
      this.sharing.interruption = undefined;
      while (outcomes.length < jobs.length) outcomes.push({ events: [], error: toError(cause) });
    }
    return outcomes;
  }

  private search(job: BlockJob, view: SessionView, handOver: HandOver): StageEvent[] {
    if (!job.copy) return this.searchInPlace(view, handOver);
    if (job.step === 'anticipate') return this.anticipate(job, job.copy, view, handOver);
    if (job.step === 'preview') return this.preview(job, job.copy, view, handOver);
    return job.step === 'adopt' ? this.adopt(job.copy, view, handOver) : this.searchAside(job, view);
  }

  private searchInPlace({ recognizer, events }: SessionView, handOver: HandOver): StageEvent[] {
    const search = recognizer.handOver();
    handOver(events.splice(0));
    const searched: StageEvent[] = [];
    this.sharing.interruption = () => {
      // The session's own chunks may be among those that interrupt, and they report what they find in its view.
      if (events.length > 0) searched.push(...events.splice(0));
      this.giveWay();
    };
    search();
    return [...searched, ...events.splice(0)];
  }

  private searchAside(job: BlockJob, { recognizer, events }: SessionView): StageEvent[] {
    this.sharing.interruption = this.giveWay;
    recognizer.handOver()();
    recognizer.giveBack(job.state.address);
    // The session gave the handover's events when it set the block aside.
    return events.filter(({ type }) => type !== 'handover');
  }

  private anticipate(
    job: BlockJob,
    copy: Region,
    { recognizer: original }: SessionView,
    handOver: HandOver,
  ): StageEvent[] {
    const { pauseFrame } = original.gate;
    original.copyTo(copy.address);
    handOver([]);
    const { recognizer, events } = this.views.ofCopy(copy, job);
    recognizer.gate.finalize();
    if (!recognizer.stage.isBlockDue) return [];
    this.runWhile(
      () => original.gate.pauseFrame === pauseFrame,
      () => recognizer.handOver()(),
    );
    // These two come with the adoption.
    return events.filter(({ type }) => type !== 'handover' && type !== 'block');
  }

  private adopt(copy: Region, { recognizer, events }: SessionView, handOver: HandOver): StageEvent[] {
    recognizer.adopt(copy.address);
    handOver(events.splice(0, 1));
    return events.splice(0);
  }

  private preview(
    job: BlockJob,
    copy: Region,
    { recognizer: original }: SessionView,
    handOver: HandOver,
  ): StageEvent[] {
    original.copyTo(copy.address);
    handOver([]);
    const { recognizer, events } = this.views.ofCopy(copy, job);
    this.runWhile(
      () => Atomics.load(this.sharing.own.cells, CELL.isAbandoned) === 0,
      () => recognizer.preview(),
    );
    return events;
  }

  private runWhile(isWanted: () => boolean, search: () => void): void {
    this.sharing.interruption = () => {
      this.giveWay();
      if (!isWanted()) throw ABANDONED;
    };
    try {
      search();
    } catch (cause) {
      if (cause !== ABANDONED) throw cause;
    }
  }
}

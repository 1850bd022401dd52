import type { StageEvent } from '../engine/controller/events.js';
import type { Region } from '../engine/memory/arena.js';
import type { BlockJob } from './jobs.js';
import type { SessionViews } from './session-views.js';
import type { SharedWork } from './work-sharing/shared-work.js';

/** Thrown through an early block's search once speech has gone on. */
const ABANDONED = Symbol('abandoned');

/** Takes sessions' blocks through their backward stages, on one worker. Each method returns the block's events. */
export class BlockSearches {
  /** `handOver` tells the scheduler that the session's forward stage is free again. */
  constructor(
    private readonly views: SessionViews,
    private readonly sharing: Pick<SharedWork, 'interruption'>,
    private readonly giveWay: () => void,
    private readonly handOver: (events: StageEvent[]) => void,
  ) {}

  run(job: BlockJob): StageEvent[] {
    if (!job.copy) return this.searchInPlace(job);
    if (job.step === 'anticipate') return this.anticipate(job, job.copy);
    return job.step === 'adopt' ? this.adopt(job, job.copy) : this.searchAside(job, job.copy);
  }

  private searchInPlace(job: BlockJob): StageEvent[] {
    const { recognizer, events } = this.views.of(job);
    const search = recognizer.handOver(job.showsPreview);
    this.handOver(events.splice(0));
    const searched: StageEvent[] = [];
    this.sharing.interruption = () => {
      // The session's own chunks may be among those that interrupt, and they report what they find in its view.
      if (events.length > 0) searched.push(...events.splice(0));
      this.giveWay();
    };
    search();
    return [...searched, ...events.splice(0)];
  }

  private searchAside(job: BlockJob, copy: Region): StageEvent[] {
    const { recognizer, events } = this.views.ofCopy(copy, job);
    this.sharing.interruption = this.giveWay;
    recognizer.handOver(job.showsPreview)();
    recognizer.giveBack(job.state.address);
    // The session gave the handover's events when it set the block aside.
    return events.filter(({ type }) => type !== 'handover');
  }

  private anticipate(job: BlockJob, copy: Region): StageEvent[] {
    const original = this.views.of(job).recognizer;
    const { pauseFrame } = original.gate;
    original.copyTo(copy.address);
    this.handOver([]);
    const { recognizer, events } = this.views.ofCopy(copy, job);
    recognizer.gate.finalize();
    if (!recognizer.stage.isBlockDue) return [];
    this.sharing.interruption = () => {
      this.giveWay();
      if (original.gate.pauseFrame !== pauseFrame) throw ABANDONED;
    };
    try {
      recognizer.handOver()();
    } catch (cause) {
      if (cause !== ABANDONED) throw cause;
    }
    // These two come with the adoption.
    return events.filter(({ type }) => type !== 'handover' && type !== 'block');
  }

  private adopt(job: BlockJob, copy: Region): StageEvent[] {
    const { recognizer, events } = this.views.of(job);
    recognizer.adopt(copy.address);
    this.handOver(events.splice(0, 1));
    return events.splice(0);
  }
}

import { Engine } from '../engine/controller/engine.js';
import { Arena } from '../engine/memory/arena.js';
import { Heap } from '../engine/memory/heap.js';
import { VoiceSample } from '../engine/speakers/voice-sample.js';
import { BlockSearches } from './block-searches.js';
import { ChunkBatches } from './chunk-batches.js';
import { toError } from './errors.js';
import {
  type ChunkOrder,
  errorOf,
  type FinalReport,
  type Order,
  type Report,
  type SampleJob,
  type SampleOutcome,
  type WorkerSetup,
} from './jobs.js';
import { SessionViews } from './session-views.js';
import { bindKernels } from './startup/native-addon.js';
import { SharedWork } from './work-sharing/shared-work.js';
import { openSlots } from './work-sharing/slot.js';

/** What a worker does. It runs a long job with the urgent ones that its mailbox brings nested inside. */
export class JobRunner {
  private readonly heap: Heap;
  private readonly sharing: SharedWork;
  private readonly engine: Engine;
  private readonly views: SessionViews;
  private readonly batches: ChunkBatches;
  private readonly blocks: BlockSearches;

  constructor(
    { memory, bundles, kernels, scratch, slots, index, clusterCount, isReplacement }: WorkerSetup,
    private readonly report: (report: Report) => void,
  ) {
    const heap = new Heap(memory);
    if (isReplacement) heap.clear(scratch.address, scratch.bytes);
    this.heap = heap;
    this.sharing = new SharedWork(openSlots(heap, slots), index, clusterCount);
    this.engine = new Engine(new Arena(heap, scratch), bundles, this.sharing, bindKernels(kernels, heap));
    this.views = new SessionViews(heap, this.engine);
    this.batches = new ChunkBatches(heap, this.engine.acoustic, this.views);
    this.blocks = new BlockSearches(this.views, this.sharing, this.giveWay, (index, events) =>
      report({ type: 'handover', index, events }),
    );
  }

  obey(order: Order): void {
    if (order.type === 'chunks' && order.isUrgent) this.runUrgent(order);
    else if (order.type === 'chunks') this.finishLongJob(this.searchChunks(order));
    else if (order.type === 'blocks') this.finishLongJob({ type: 'blocks', outcomes: this.blocks.run(order.jobs) });
    else if (order.type === 'samples') this.finishLongJob({ type: 'samples', outcomes: order.jobs.map(this.print) });
    else if (order.type === 'help') this.sharing.help(order);
    else this.views.forget(order.session);
  }

  private runUrgent(order: ChunkOrder | undefined): void {
    if (!order) return;
    const { sharing } = this;
    const { interruption } = sharing;
    sharing.interruption = undefined;
    sharing.sharesRows = false;
    this.report(this.searchChunks(order));
    sharing.sharesRows = true;
    sharing.interruption = interruption;
  }

  private readonly giveWay = (): void => this.runUrgent(this.sharing.own.mailbox.take());

  private readonly print = ({ region, sampleCount, isFromStream }: SampleJob): SampleOutcome => {
    const { speakerEncoder } = this.engine;
    this.sharing.interruption = this.giveWay;
    try {
      const sample = new VoiceSample(new Arena(this.heap, region), sampleCount);
      return {
        events: [],
        voice: speakerEncoder && sample.print(speakerEncoder, isFromStream, () => this.sharing.giveWay()),
      };
    } catch (cause) {
      return { events: [], error: toError(cause) };
    } finally {
      this.sharing.interruption = undefined;
    }
  };

  /** A worker whose job has failed is about to be replaced, so it leaves its mail for another. */
  private finishLongJob(report: FinalReport): void {
    const lastOrder = errorOf(report) ? undefined : this.sharing.own.mailbox.close();
    this.report(report);
    this.runUrgent(lastOrder);
  }

  private searchChunks({ jobs, isUrgent }: ChunkOrder): FinalReport {
    return { type: 'chunks', outcomes: this.batches.search(jobs, isUrgent ? undefined : this.giveWay), isUrgent };
  }
}

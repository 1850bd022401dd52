import { Engine } from '../engine/engine.js';
import type { RecognitionEvent } from '../engine/events.js';
import { Arena } from '../engine/memory/arena.js';
import { Heap } from '../engine/memory/heap.js';
import { Recognizer } from '../engine/recognizer.js';
import type { Job, JobResult, WorkerSetup } from './jobs.js';

/** What a worker does. Its recognisers are only views: other workers move the same sessions on in between. */
export class JobRunner {
  private readonly heap: Heap;
  private readonly engine: Engine;
  private readonly recognizers = new Map<number, Recognizer>();
  private events: RecognitionEvent[] = [];

  constructor({ memory, model, scratch }: WorkerSetup) {
    this.heap = new Heap(memory);
    this.engine = new Engine(new Arena(this.heap, scratch), model);
  }

  run(job: Job): JobResult {
    this.events = [];
    try {
      const recognizer = this.recognizerOf(job);
      recognizer.configure(job.settings);
      recognizer.write(this.heap.floats(job.samples, job.sampleCount));
      if (job.flushes) recognizer.flush();
      return { events: this.events };
    } catch (error) {
      return { events: this.events, error: error instanceof Error ? error : new Error(String(error)) };
    }
  }

  forget(session: number): void {
    this.recognizers.delete(session);
  }

  private recognizerOf({ session, state, isFirst, settings }: Job): Recognizer {
    if (isFirst) this.heap.bytes(state.address, state.bytes).fill(0);
    const recognizer =
      this.recognizers.get(session) ??
      new Recognizer(this.engine, new Arena(this.heap, state), settings, (event) => this.events.push(event));
    this.recognizers.set(session, recognizer);
    return recognizer;
  }
}

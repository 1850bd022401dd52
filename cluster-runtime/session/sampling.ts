import { Arena } from '../../engine/memory/arena.js';
import type { SampledVoice } from '../../engine/speakers/given-voices.js';
import { VoiceSample } from '../../engine/speakers/voice-sample.js';
import type { SampleJob, SampleOutcome } from '../jobs.js';
import type { SampleSource } from '../scheduling/job-source.js';
import type { SharedMemory } from '../shared-memory.js';

interface Errand {
  readonly job: SampleJob;
  readonly resolve: (voice: SampledVoice | undefined) => void;
  readonly reject: (error: Error) => void;
  isRunning?: boolean;
}

/** Takes a session's samples of voices to a worker, one at a time, and wipes each once it has its prints. */
export class Sampling implements SampleSource {
  private errand?: Errand;

  constructor(private readonly memory: SharedMemory) {}

  /** Throws a `CapacityError`. The caller asks the scheduler for the job. */
  begin(audio: Float32Array, isFromStream: boolean): Promise<SampledVoice | undefined> {
    const { heap } = this.memory;
    const region = this.memory.allocate(VoiceSample.bytesFor(audio.length), 'a sample of a voice');
    heap.clear(region.address, region.bytes);
    new VoiceSample(new Arena(heap, region), audio.length).audio.set(audio);
    return new Promise((resolve, reject) => {
      this.errand = { job: { region, sampleCount: audio.length, isFromStream }, resolve, reject };
    });
  }

  take(): SampleJob | undefined {
    if (this.errand) this.errand.isRunning = true;
    return this.errand?.job;
  }

  finish({ voice, error }: SampleOutcome): void {
    if (error) this.errand?.reject(error);
    else this.errand?.resolve(voice);
    this.release();
  }

  /** A sample that a worker has stays until that has finished. */
  close(): void {
    this.errand?.reject(new Error('The session was closed before it had heard a sample.'));
    if (!this.errand?.isRunning) this.release();
  }

  private release(): void {
    const region = this.errand?.job.region;
    this.errand = undefined;
    if (!region) return;
    this.memory.heap.clear(region.address, region.bytes);
    this.memory.release(region);
  }
}

import type { AcousticModel } from '../engine/acoustic/acoustic-model.js';
import type { Heap } from '../engine/memory/heap.js';
import { toError } from './errors.js';
import type { ChunkJob, ChunkOutcome } from './jobs.js';
import type { SessionView, SessionViews } from './session-views.js';

/** A job in a batch, and how far it has come. */
interface Member {
  readonly job: ChunkJob;
  readonly view: SessionView;
  takenSamples: number;
  hasNews: boolean;
  error?: Error;
}

/** Takes batches of sessions through their forward stages, on one worker. */
export class ChunkBatches {
  constructor(
    private readonly heap: Heap,
    private readonly acoustic: AcousticModel,
    private readonly views: SessionViews,
  ) {}

  /**
   * The sessions go chunk by chunk in step, so that one pass of the network serves them all.
   * `giveWay` is called between chunks, where another batch can use the same scratch memory.
   */
  search(jobs: readonly ChunkJob[], giveWay?: () => void): ChunkOutcome[] {
    const members = jobs.map((job) => this.admit(job));
    let ready = members;
    while (true) {
      for (const member of ready) attempt([member], () => this.listen(member));
      ready = ready.filter(({ view, error }) => !error && view.recognizer.stage.isChunkReady);
      if (ready.length === 0) return members.map(conclude);
      attempt(ready, () =>
        this.acoustic.scoreTogether?.(ready.flatMap(({ view }) => view.recognizer.stage.forward?.stream ?? [])),
      );
      for (const member of ready) {
        attempt([member], () => member.view.recognizer.stage.searchChunk());
        member.hasNews = true;
        giveWay?.();
      }
    }
  }

  private admit(job: ChunkJob): Member {
    const { state, setsAside } = job;
    if (job.isFirst) this.heap.clear(state.address, state.bytes);
    const member: Member = { job, view: this.views.of(setsAside ?? job), takenSamples: 0, hasNews: false };
    if (!setsAside) return member;
    attempt([member], () => member.view.recognizer.setBlockAside(setsAside.copy.address));
    // The block had the settings of the job that ended it.
    return { ...member, view: this.views.of(job) };
  }

  private listen(member: Member): void {
    const { job, view } = member;
    const samples = this.heap.floats(job.samples, job.sampleCount).subarray(member.takenSamples);
    const { pauseFrame } = view.recognizer.gate;
    member.takenSamples += view.recognizer.listen(samples, job.ending === 'flush' || job.ending === 'end');
    member.hasNews ||= view.recognizer.gate.pauseFrame > pauseFrame;
  }
}

/** A step that throws ends the sessions that it was for, and no others. */
function attempt(members: readonly Member[], step: () => void): void {
  if (members.some(({ error }) => error)) return;
  try {
    step();
  } catch (cause) {
    for (const member of members) member.error = toError(cause);
  }
}

function conclude(member: Member): ChunkOutcome {
  const { job, takenSamples } = member;
  const { recognizer, events } = member.view;
  const { stage, gate } = recognizer;
  const isFlushed = job.ending !== undefined && !stage.isBlockDue;
  attempt([member], () => {
    if (isFlushed && job.ending === 'finalize') gate.finalize();
    else if (isFlushed) stage.flush();
    // Words that turned out to be noise are taken back even when provisional words are skipped.
    const isWanted = job.showsProvisional || !stage.progress.isInUtterance;
    // The words of an utterance that has ended stay until its last block replaces them.
    const isAwaitingLastBlock = stage.isBlockDue && !stage.progress.isInUtterance;
    if ((member.hasNews || isFlushed) && isWanted && !isAwaitingLastBlock) recognizer.showProvisional();
  });
  return {
    events: events.splice(0),
    error: member.error,
    takenSamples,
    isFlushed,
    isBlockDue: stage.isBlockDue,
    isInUtterance: stage.progress.isInUtterance === 1,
    openSeconds: stage.openSeconds,
    heardSeconds: stage.heardSeconds,
    wantedSamples: recognizer.wantedSamples,
    isInPause: gate.isHolding,
    pauseFrame: gate.pauseFrame,
    samplesToPause: recognizer.samplesToPause,
  };
}

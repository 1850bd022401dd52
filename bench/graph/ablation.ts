import type { Kernels } from '../../cluster-runtime/kernel-choice.js';
import type { Engine } from '../../engine/controller/engine.js';
import { AttentionRescorer } from '../../engine/decoders/attention/attention-rescorer.js';
import type { Rescorer } from '../../engine/decoders/attention/request.js';
import { finalWordsOf } from '../final-words.js';
import { type Recording, secondsOf } from '../speech-sets.js';
import { Rig } from '../speed/fixtures.js';
import { countWordErrors } from '../word-errors.js';

/** The CPU time, steps and rows are those of the rescoring alone. */
export type Tally = Record<'seconds' | 'words' | 'errors' | 'blocks' | 'cpuMs' | 'steps' | 'rows', number>;

/** Recognises each recording twice on this thread. The only difference is whether the rescorer is given the graph. */
export class Ablation {
  private constructor(
    private readonly rig: Rig,
    private readonly engine: Engine,
    private readonly rescorer: AttentionRescorer,
  ) {}

  static async start(model: string, kernels: Kernels): Promise<Ablation> {
    const rig = await Rig.load(model, kernels);
    const engine = rig.startEngine();
    if (engine.rescorer instanceof AttentionRescorer) return new Ablation(rig, engine, engine.rescorer);
    throw new Error(`The model ${model} has no rescoring.`);
  }

  run(recordings: readonly Recording[]): { withGraph: Tally; without: Tally } {
    const withGraph: Tally = { seconds: 0, words: 0, errors: 0, blocks: 0, cpuMs: 0, steps: 0, rows: 0 };
    const without = { ...withGraph };
    const turns = [withGraph, without];
    for (const recording of recordings) {
      // They take turns at going first, so that warm caches favour neither.
      for (const tally of turns.reverse()) this.recognize(recording, tally === withGraph, tally);
    }
    return { withGraph, without };
  }

  private recognize(recording: Recording, usesGraph: boolean, tally: Tally): void {
    const engine = { ...this.engine, rescorer: this.measured(usesGraph, tally) };
    const heard = finalWordsOf(engine, this.rig.freshArena(), recording.samples).map(({ word }) => word);
    const { referenceWords, substitutions, deletions, insertions } = countWordErrors(recording.text, heard.join(' '));
    tally.seconds += secondsOf([recording]);
    tally.words += referenceWords;
    tally.errors += substitutions + deletions + insertions;
  }

  private measured(usesGraph: boolean, tally: Tally): Rescorer {
    const { rescorer } = this;
    return {
      get heard() {
        return rescorer.heard;
      },
      sentenceEndLogOdds: (words) => rescorer.sentenceEndLogOdds(words),
      rescore(request) {
        const { steps, rows } = rescorer.work;
        const before = process.cpuUsage();
        const hypotheses = rescorer.rescore(usesGraph ? request : { ...request, graph: undefined });
        const { user, system } = process.cpuUsage(before);
        tally.blocks++;
        tally.cpuMs += (user + system) / 1000;
        tally.steps += rescorer.work.steps - steps;
        tally.rows += rescorer.work.rows - rows;
        return hypotheses;
      },
    };
  }
}

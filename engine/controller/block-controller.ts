import type { FrameScorer } from '../acoustic/acoustic-model.js';
import type { Engine } from '../engine.js';
import type { StageEvent } from '../events.js';
import type { WordGraph } from '../graph/word-graph.js';
import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';
import type { Settings } from '../settings.js';
import { type Effort, narrowed, type Tuning } from '../tuning.js';
import { ForwardStage } from './forward-stage.js';
import type { Block, Session } from './session.js';
import { Utterances } from './utterances.js';

/** An utterance that finds no place for a cut in this much more time ends anyway. */
const CUT_GRACE_MS = 15_000;

const Progress = new Layout({
  blockIndex: 'f64',
  /** Whether the utterance in progress has dropped to `fast`. */
  isDropped: 'i32',
});

/** Hands each block from the forward stage to the backward one, which may then run beside the next chunks. */
export class BlockController {
  readonly forwardStage: ForwardStage;
  private readonly utterances: Utterances;
  private readonly progress: View<typeof Progress>;
  private effort: Effort = 'full';

  constructor(
    private readonly engine: Engine,
    arena: Arena,
    private readonly settings: Settings,
    private readonly tunings: Record<Settings['quality'], Tuning>,
    private readonly emit: (event: StageEvent) => void,
  ) {
    this.forwardStage = new ForwardStage(engine, arena, settings, tunings[settings.quality].forward);
    this.utterances = new Utterances(engine, arena, emit);
    this.progress = arena.record(Progress);
    this.spend('full');
  }

  get graph(): WordGraph {
    return this.utterances.graph;
  }

  spend(effort: Effort): void {
    this.effort = effort;
    this.forwardStage.forward.tune(this.tuningFor(effort === 'fast' ? 'fast' : this.settings.quality).forward);
  }

  /**
   * For when a block is due and the one before it is finished. Afterwards the forward stage is free for any worker,
   * and this one must call the result before it does anything else.
   */
  handOver(): () => void {
    const { forwardStage: stage, progress } = this;
    const isFirst = stage.progress.handedFrame === stage.forward.startFrame;
    if (isFirst) this.utterances.begin(stage.forward.startFrame);
    // The refinement's words cannot be continued without it, so its utterance has to end first.
    if (isFirst || !this.engine.refiner) progress.isDropped = Number(this.effort === 'fast');
    const quality = progress.isDropped ? 'fast' : this.settings.quality;
    const mustDrop = this.effort === 'fast' && quality === 'best';
    const isCutShort = stage.progress.isInUtterance === 1 && (mustDrop || this.isOverlong());

    const { engine } = this;
    const { vocabulary } = stage.forward;
    const session = { engine, settings: { ...this.settings, quality }, tuning: this.tuningFor(quality), vocabulary };
    const block = this.copyBlock(session, isCutShort || !stage.progress.isInUtterance);
    const audioEnd = engine.secondsAt(stage.progress.frames);
    const words = stage.passBlock();
    if (isCutShort) stage.beginUtterance(stage.progress.handedFrame);
    this.emit({ type: 'handover', words, provisional: stage.provisional });
    return () => {
      this.utterances.addBlock(session, block);
      this.emit({ type: 'block', index: block.index, audioEnd });
    };
  }

  private tuningFor(quality: Settings['quality']): Tuning {
    return this.effort === 'full' ? this.tunings[quality] : narrowed(this.tunings[quality]);
  }

  private isOverlong(): boolean {
    const { startFrame, endFrame } = this.utterances.span;
    return endFrame - startFrame > this.engine.framesIn(this.settings.maxUtteranceMs + CUT_GRACE_MS);
  }

  private copyBlock({ settings, tuning }: Session, endsUtterance: boolean): Block {
    const { stream, forward, activity, progress } = this.forwardStage;
    const { floorFrame, endFrame: graphEndFrame } = this.utterances.span;
    const endFrame = forward.frameOf(progress.dueWordEnd);
    let scoresOf: FrameScorer = () => {
      throw new Error('This block has nothing for the backward pass.');
    };
    if (endFrame > graphEndFrame && settings.lastPass !== 'forward') {
      scoresOf = stream.backwardScorer(floorFrame, endFrame, endsUtterance, settings.quality);
      this.engine.backward.copyWordEnds(forward, floorFrame, endFrame, tuning.backward.wordEndSlackFrames);
    }
    return {
      index: this.progress.blockIndex++,
      originFrame: forward.startFrame,
      endFrame,
      heardFrame: stream.availableFrames,
      endsUtterance,
      forwardPath: forward.pathTo(progress.dueWordEnd, graphEndFrame),
      scoresOf,
      isSteady: activity.copySteadiness(),
    };
  }
}

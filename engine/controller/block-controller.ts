import type { Block, BlockSource } from '../decoding/block.js';
import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { PrintMaker } from '../speakers/voice-prints.js';
import type { BackwardStage } from './backward-stage.js';
import type { StageEvent } from './events.js';
import type { ForwardStage } from './forward-stage.js';
import type { Settings } from './settings.js';

/** An utterance that finds no place for a cut in this much more time ends anyway. */
const CUT_GRACE_MS = 15_000;

const Progress = new Layout({ blockIndex: 'f64' });

/** Hands each block from the forward stage to the backward one, which may then run beside the next chunks. */
export class BlockController {
  private readonly progress: View<typeof Progress>;

  /** `copyVoices` is for a session that tells speakers apart. */
  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    private readonly forwardStage: ForwardStage,
    private readonly backwardStage: BackwardStage,
    private readonly settings: Settings,
    private readonly emit: (event: StageEvent) => void,
    private readonly copyVoices?: () => PrintMaker,
  ) {
    this.progress = arena.record(Progress);
  }

  /**
   * For when a block is due and the one before it is finished. Afterwards the forward stage is free for any worker,
   * and this one must call the result before it does anything else.
   * If the block `isSetAside`, a copy of the session searches it: nothing is copied here, and the result searches nothing.
   */
  handOver(arrivedFrames: number, isSetAside: boolean, showsPreview = true): () => void {
    const { forwardStage: stage, backwardStage } = this;
    const { startFrame } = stage.firstPass;
    if (stage.progress.handedFrame === startFrame) backwardStage.begin(startFrame);
    const isCutShort = stage.progress.isInUtterance === 1 && this.isOverlong();
    const due = stage.dueBlock(backwardStage.window.endFrame);
    const block = {
      ...due.block,
      index: this.progress.blockIndex++,
      endsUtterance: isCutShort || due.block.endsUtterance,
    };
    const search = this.prepare(block, due.source, isSetAside, showsPreview);

    const audioEnd = this.clock.secondsAt(arrivedFrames);
    const words = stage.passBlock();
    if (isCutShort) stage.beginUtterance(stage.progress.handedFrame);
    this.emit({ type: 'handover', words, provisional: stage.provisional, endingLogOdds: block.endingLogOdds });
    return () => {
      search?.();
      backwardStage.decoder.settle?.(block);
      this.emit({ type: 'block', index: block.index, audioEnd });
    };
  }

  private prepare(
    block: Block,
    source: BlockSource,
    isSetAside: boolean,
    showsPreview: boolean,
  ): (() => void) | undefined {
    const { backwardStage } = this;
    const { decoder, window } = backwardStage;
    const hasAudio = block.endFrame > window.endFrame;
    if (isSetAside) return void (hasAudio && decoder.pass?.(block, window, source));
    if (hasAudio && decoder.isPreview?.(block, window)) {
      // Graphs never depend on the load.
      if (!showsPreview && !this.settings.graph) return undefined;
      const preview = decoder.take(block, window, source);
      return () => backwardStage.addPreview(block, preview);
    }
    const decode = hasAudio ? decoder.take(block, window, source) : undefined;
    const unitsOf = this.copyVoices?.();
    return () => backwardStage.addBlock(block, decode, unitsOf);
  }

  private isOverlong(): boolean {
    const { utteranceFrame, endFrame } = this.backwardStage.window;
    return endFrame - utteranceFrame > this.clock.framesIn(this.settings.maxUtteranceMs + CUT_GRACE_MS);
  }
}

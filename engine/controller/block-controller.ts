import type { Block, BlockSource } from '../decoding/block.js';
import { openWindow, type Window } from '../decoding/window.js';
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

/** A preview's word that ends this near to the end of the audio may be only the start of one. */
const CUT_OFF_MS = 50;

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
  handOver(arrivedFrames: number, isSetAside: boolean): () => void {
    const { forwardStage: stage, backwardStage } = this;
    this.beginIfNew();
    const { block, source, isCutShort } = this.dueBlock(backwardStage.window);
    this.progress.blockIndex++;
    const search = this.prepare(block, source, isSetAside);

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

  /** Before `handOver`, if at all. See `SessionDecoder.join`. */
  joinBatch(): void {
    const { forwardStage: stage, backwardStage } = this;
    const window = this.isFirstBlock ? openWindow(stage.firstPass.startFrame) : backwardStage.window;
    const { block, source } = this.dueBlock(window);
    if (block.endFrame > window.endFrame) backwardStage.decoder.join?.(block, window, source);
  }

  /** Only in a copy of the session, since it cuts the utterance off. If the speaker `hasPaused`, the last word is whole. */
  preview(hasPaused: boolean): void {
    const { forwardStage: stage, backwardStage } = this;
    stage.endBlockNow();
    this.beginIfNew();
    const { window, decoder } = backwardStage;
    const { block, source } = this.dueBlock(window);
    if (block.endFrame <= window.endFrame) return;
    const sureFrame = block.endFrame - (hasPaused || !stage.forward ? 0 : this.clock.framesIn(CUT_OFF_MS));
    backwardStage.preview(decoder.take(block, window, source), sureFrame);
  }

  private get isFirstBlock(): boolean {
    return this.forwardStage.progress.handedFrame === this.forwardStage.firstPass.startFrame;
  }

  private beginIfNew(): void {
    if (this.isFirstBlock) this.backwardStage.begin(this.forwardStage.firstPass.startFrame);
  }

  private dueBlock(window: Window): { block: Block; source: BlockSource; isCutShort: boolean } {
    const { forwardStage: stage, clock, settings } = this;
    const isOverlong = window.endFrame - window.utteranceFrame > clock.framesIn(settings.maxUtteranceMs + CUT_GRACE_MS);
    const isCutShort = stage.progress.isInUtterance === 1 && isOverlong;
    const { block, source } = stage.dueBlock(window.endFrame);
    const endsUtterance = isCutShort || block.endsUtterance;
    return { block: { ...block, index: this.progress.blockIndex, endsUtterance }, source, isCutShort };
  }

  private prepare(block: Block, source: BlockSource, isSetAside: boolean): (() => void) | undefined {
    const { backwardStage } = this;
    const { decoder, window } = backwardStage;
    const hasAudio = block.endFrame > window.endFrame;
    if (isSetAside) return void (hasAudio && decoder.pass?.(block, window, source));
    if (hasAudio && decoder.isPreview?.(block, window)) {
      // It gives only a graph that previews do not.
      if (!this.settings.graph) return undefined;
      const preview = decoder.take(block, window, source);
      return () => backwardStage.addPreview(block, preview);
    }
    const decode = hasAudio ? decoder.take(block, window, source) : undefined;
    const unitsOf = this.copyVoices?.();
    return () => backwardStage.addBlock(block, decode, unitsOf);
  }
}

import type { FrameScorer } from '../acoustic/acoustic-model.js';
import type { Arena } from '../memory/arena.js';
import { Layout, type View } from '../memory/layout.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { Tuning } from '../search/tuning.js';
import type { BackwardStage } from './backward-stage.js';
import type { Block } from './block.js';
import type { StageEvent } from './events.js';
import type { ForwardStage } from './forward-stage.js';
import type { Settings } from './settings.js';

/** An utterance that finds no place for a cut in this much more time ends anyway. */
const CUT_GRACE_MS = 15_000;
/** Silence before so short a clip makes the decoder add a word to it, unless phrases hold it back. */
const LONE_WORD_MS = 750;

const Progress = new Layout({ blockIndex: 'f64' });

/** Hands each block from the forward stage to the backward one, which may then run beside the next chunks. */
export class BlockController {
  private readonly progress: View<typeof Progress>;

  constructor(
    arena: Arena,
    private readonly clock: FrameClock,
    private readonly forwardStage: ForwardStage,
    private readonly backwardStage: BackwardStage,
    private readonly settings: Settings,
    private readonly tuning: Tuning,
    private readonly emit: (event: StageEvent) => void,
  ) {
    this.progress = arena.record(Progress);
  }

  /**
   * For when a block is due and the one before it is finished. Afterwards the forward stage is free for any worker,
   * and this one must call the result before it does anything else.
   * If the block `isSetAside`, a copy of the session searches it: nothing is copied here, and the result searches nothing.
   */
  handOver(arrivedFrames: number, isSetAside = false): () => void {
    const stage = this.forwardStage;
    const isFirst = stage.progress.handedFrame === stage.forward.startFrame;
    if (isFirst) this.backwardStage.begin(stage.forward.startFrame);
    const isCutShort = stage.progress.isInUtterance === 1 && this.isOverlong();

    const block = this.copyBlock(isCutShort || !stage.progress.isInUtterance, isSetAside);
    const audioEnd = this.clock.secondsAt(arrivedFrames);
    const words = stage.passBlock();
    if (isCutShort) stage.beginUtterance(stage.progress.handedFrame);
    this.emit({ type: 'handover', words, provisional: stage.provisional, endingLogOdds: block.endingLogOdds });
    return () => {
      if (!isSetAside) this.backwardStage.addBlock(block);
      this.backwardStage.context?.settleSentence(block);
      this.emit({ type: 'block', index: block.index, audioEnd });
    };
  }

  private isOverlong(): boolean {
    const { utteranceFrame, endFrame } = this.backwardStage.window;
    return endFrame - utteranceFrame > this.clock.framesIn(this.settings.maxUtteranceMs + CUT_GRACE_MS);
  }

  private copyBlock(endsUtterance: boolean, isSetAside: boolean): Block {
    const { stream, forward, vad, recorder, progress } = this.forwardStage;
    const { window, lattices, context } = this.backwardStage;
    const { tuning } = this;
    const settings = { ...this.settings };
    const { quality } = settings;
    const endFrame = forward.frameOf(progress.dueWordEnd);
    const isCarriedOver = progress.isCarriedOver === 1;
    const isRestricted = forward.vocabulary?.isRestricted;
    // A restricted session's phrases stand alone.
    if (quality === 'fast' || isRestricted) context?.clear();
    let scoresOf: FrameScorer = () => {
      throw new Error('This block has nothing for the backward pass.');
    };
    const hasWindow = endFrame > window.endFrame && settings.lastPass !== 'forward';
    if (hasWindow && isSetAside) stream.passWindow?.(window.startFrame, endFrame);
    else if (hasWindow) {
      const isLoneWord = endFrame - window.startFrame <= this.clock.framesIn(LONE_WORD_MS) && !isRestricted;
      // Only the rescoring's decoder needs silence before the first word.
      const isOpening = window.startFrame === forward.startFrame && !isLoneWord && settings.lastPass === 'all';
      scoresOf = stream.backwardScorer(
        window.startFrame,
        endFrame,
        endsUtterance && !isCarriedOver,
        quality,
        context?.samples,
        isOpening,
      );
      lattices.backward.copyWordEnds(forward, window.startFrame, endFrame, tuning.backward.wordEndSlackFrames);
    }
    return {
      index: this.progress.blockIndex++,
      settings,
      tuning,
      vocabulary: forward.vocabulary,
      forwardStartFrame: forward.startFrame,
      endFrame,
      heardFrame: stream.availableFrames,
      endsUtterance,
      isCarriedOver,
      endingLogOdds: progress.endingLogOdds,
      forwardPath: forward.pathTo(progress.dueWordEnd, window.endFrame),
      scoresOf,
      unitsOf: isSetAside ? undefined : recorder?.printMaker(),
      isNonSpeech: vad.copyDecisions(),
    };
  }
}

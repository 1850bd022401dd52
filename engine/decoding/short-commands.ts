import type { Arena } from '../memory/arena.js';
import type { FrameClock } from '../model/frame-clock.js';
import { ENGLISH_CODE, mayBeEnglish } from '../text/languages.js';
import type { Block } from './block.js';
import type { BlockDecoder, SessionDecoder } from './block-decoder.js';
import type { DecodingOptions, DecodingSettings } from './options.js';
import type { Window } from './window.js';

/** With the silence around it. */
const LONGEST_COMMAND_MS = 2000;

/** One decoder for all speech but an English session's listed answers of a word or two, which another hears better. */
export class WithShortCommands implements BlockDecoder {
  readonly writesText: boolean;
  readonly needsForwardPass: boolean;
  readonly joinsBlocks?: boolean;

  constructor(
    readonly main: BlockDecoder,
    private readonly commands: BlockDecoder,
    private readonly clock: FrameClock,
  ) {
    ({ writesText: this.writesText, needsForwardPass: this.needsForwardPass, joinsBlocks: this.joinsBlocks } = main);
  }

  historyMs(settings: DecodingSettings): number {
    return Math.max(this.main.historyMs(settings), this.commands.historyMs(settings));
  }

  open(arena: Arena, options: DecodingOptions): SessionDecoder {
    const [main, commands] = [this.main.open(arena, options), this.commands.open(arena, options)];
    const decoderOf = (block: Block, window: Window): SessionDecoder =>
      this.isCommand(block, window, options.settings) ? commands : main;
    return {
      startNode: (id, frame) => main.startNode(id, frame),
      isPreview: (block, window) => main.isPreview?.(block, window) ?? false,
      join: (block, window, source) => decoderOf(block, window).join?.(block, window, source),
      take: (block, window, source) => decoderOf(block, window).take(block, window, source),
      endUtterance: (before, after, block, words) =>
        decoderOf(block, before.window).endUtterance(before, after, block, words),
      settle: (block) => main.settle?.(block),
    };
  }

  private isCommand(
    { vocabulary, endsUtterance, speechFrame, endFrame }: Block,
    window: Window,
    { language }: DecodingSettings,
  ): boolean {
    if (!vocabulary?.isRestricted || !endsUtterance || window.endFrame > speechFrame) return false;
    const isEnglish = language === ENGLISH_CODE || (mayBeEnglish(language) && vocabulary.isAllInModel);
    return isEnglish && endFrame - speechFrame <= this.clock.framesIn(LONGEST_COMMAND_MS);
  }
}

import type { BlockDecoder, DecoderTools, SessionDecoder } from '../../decoding/block-decoder.js';
import type { DecodingOptions } from '../../decoding/options.js';
import { UNWRITTEN_END_LOG_ODDS } from '../../decoding/sentence-end.js';
import { historyMs } from '../../decoding/window.js';
import type { Arena } from '../../memory/arena.js';

/** The backward pass alone, on the acoustic model of the forward pass. It keeps nothing for a session. */
export class LatticeDecoder implements BlockDecoder {
  readonly writesText = false;
  readonly needsForwardPass = true;
  readonly historyMs = historyMs;

  constructor(private readonly tools: DecoderTools) {}

  open(_arena: Arena, options: DecodingOptions): SessionDecoder {
    const { lattices } = this.tools;
    return {
      startNode: (id, frame) => lattices.startNode(id, frame),
      take(block, window, { forward }) {
        if (!forward) throw new Error('The backward pass needs the word ends of a forward pass.');
        const scoresOf = forward.pass.stream.backwardScorer(window.startFrame, block.endFrame);
        return lattices.settling(lattices.take(block, window, { ...forward, scoresOf }, options), options);
      },
      pass: (block, window, { forward }) => forward?.pass.stream.passWindow?.(window.startFrame, block.endFrame),
      endUtterance: () => UNWRITTEN_END_LOG_ODDS,
    };
  }
}

import type { SampleRing } from '../acoustic/sample-ring.js';
import type { ForwardPass, Segment } from '../search/forward/forward-pass.js';
import type { Vocabulary } from '../vocabulary/vocabulary.js';

/** Log-odds that nothing outweighs. They are stored as JSON, which has no infinity. */
export const CERTAIN = 1000;

/** A stretch of an utterance that has fallen due. Frames are the session's. */
export interface Block {
  readonly index: number;
  readonly vocabulary?: Vocabulary;
  /** Where its speech began. After a forced cut, that is before the utterance. */
  readonly speechFrame: number;
  /** With a forward pass, this is a word boundary of its best path. */
  readonly endFrame: number;
  /** How far the audio reaches. */
  readonly heardFrame: number;
  readonly endsUtterance: boolean;
  /** Whether it ends before a word in progress, with which the next begins. Its sound then goes on past its end. */
  readonly isCarriedOver: boolean;
  /** What the way in which it ended adds to the log-odds that the sentence has ended too. */
  readonly endingLogOdds: number;
  isNonSpeech(startFrame: number, endFrame: number): boolean;
}

/** What the forward stage has of a block. It changes with the next chunk, so a decoder copies what it needs. */
export interface BlockSource {
  readonly audio: SampleRing;
  /** The pass with its word ends, and its best path since the block before, if the session has one. */
  readonly forward?: { readonly pass: ForwardPass; readonly path: readonly Segment[] };
}

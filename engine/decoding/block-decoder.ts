/** The seam between the controller and the detailed pass. docs/contributing.md says how to add a decoder. */

import type { NativeKernels } from '../kernels/native.js';
import type { WorkSharing } from '../kernels/work-sharing.js';
import type { Arena } from '../memory/arena.js';
import type { Overlay } from '../memory/overlay.js';
import type { Bundles } from '../model/bundles.js';
import type { FrameClock } from '../model/frame-clock.js';
import type { GraphNode } from '../search/graph/word-graph.js';
import type { Trigram } from '../search/trigram.js';
import type { Word } from '../text/utterance.js';
import type { Block, BlockSource } from './block.js';
import type { LatticeBuilder } from './lattice-builder.js';
import type { Decode, OpenUtterance } from './open-utterance.js';
import type { DecodingOptions, DecodingSettings } from './options.js';
import type { Window } from './window.js';

/** The most blocks that a worker is given at once. */
export const MAX_BATCH_BLOCKS = 3;

/** What one worker lends to all of its decoders. */
export interface DecoderTools {
  readonly arena: Arena;
  /** For large arrays: a worker takes one block through one stage at a time. */
  readonly overlay: Overlay;
  readonly sharing: WorkSharing;
  readonly native?: NativeKernels;
  /** The session's, on which graphs are given back. */
  readonly clock: FrameClock;
  readonly bundles: Bundles;
  readonly lattices: LatticeBuilder;
  readonly trigram: Trigram;
}

/** A detailed pass on one worker, with its weights and scratch memory. */
export interface BlockDecoder {
  /** Whether it is a network that writes text. Its blocks are then worth searching early, and its confidences tell a language. */
  readonly writesText: boolean;
  readonly needsForwardPass: boolean;
  /** Whether it has phone scores of its own, so that its times owe nothing to the forward pass. */
  readonly scoresPhones?: boolean;
  /** Whether its sessions can `join`. */
  readonly joinsBlocks?: boolean;
  /** How much of its past a session has to keep, so that every block finds its overlaps. */
  historyMs(settings: DecodingSettings): number;
  /** All that it keeps for the session must live in `arena`, which starts as zeros. */
  open(arena: Arena, options: DecodingOptions): SessionDecoder;
}

/** A decoder's view of one session. */
export interface SessionDecoder {
  /** The first node of an utterance. */
  startNode(id: number, frame: number): GraphNode;
  /** Whether the next block will decode all of this one afresh. It then gives only provisional words, and may be skipped. */
  isPreview?(block: Block, window: Window): boolean;
  /** Copies what it needs of a block that reaches past the window, and leaves the work for later. */
  take(block: Block, window: Window, source: BlockSource): Decode;
  /** Before `take`, if at all: lets the block share the network's work with the next that this worker decodes. */
  join?(block: Block, window: Window, source: BlockSource): void;
  /** In place of `take`, where a copy of the session decodes the block: leaves the source as `take` would. */
  pass?(block: Block, window: Window, source: BlockSource): void;
  /** After a block that has ended the utterance. Returns the log-odds that its words end a sentence. */
  endUtterance(before: OpenUtterance, after: OpenUtterance, block: Block, words: readonly Word[]): number;
  /** After each block. One that is decoded early learns only here how long its pause was. */
  settle?(block: Block): void;
}

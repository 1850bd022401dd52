import type { Address, Heap } from '../memory/heap.js';
import { BINARY } from './generated/search.js';
import { instantiate } from './instantiate.js';

export * from '../acoustic/layout.js';
export * from '../backward/layout.js';
export * from '../forward/layout.js';
export * from '../language/layout.js';
export * from '../lexicon/layout.js';
export * from '../vocabulary/layout.js';
export * from './search-layout.js';

/** Documented where they are defined, in `assembly/search/`. */
export interface SearchKernels {
  bindWorkspace(workspace: Address): void;
  trigramLogProb(first: number, second: number, word: number): number;
  startForward(search: Address): void;
  beginFrame(search: Address, acousticScores: Address): void;
  enterShard(shard: Address): void;
  admitEntries(search: Address): boolean;
  evaluateShard(shard: Address): void;
  applyBeam(search: Address): boolean;
  countShardScores(shard: Address): void;
  tightenBeam(search: Address): void;
  endShardWords(shard: Address): void;
  finishFrame(search: Address): void;
  measureTrees(shard: Address, loads: Address): void;
  closeWords(search: Address): void;
  spreadWordEnds(source: Address, target: Address, first: number, last: number, slack: number): void;
  startBackward(search: Address, endsUtterance: boolean): void;
  advanceBackward(search: Address, acousticScores: Address): number;
  pruneLattice(search: Address, maxArcs: number): void;
}

export function loadSearchKernels(heap: Heap): SearchKernels {
  return instantiate(BINARY, heap);
}

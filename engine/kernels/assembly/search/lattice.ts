/** The raw word graph of one backward pass. */
import { BackwardSearch, LatticeArc, LatticeNode, NO_NODE, WordEnd } from './generated/layouts';
import { greater, IMPOSSIBLE, pronunciationAt, workspace } from './workspace';

export function nodeAt(search: BackwardSearch, index: i32): LatticeNode {
  return LatticeNode.at(search.nodes, index);
}

export function startLayer(wordEnds: usize, wordEndCount: i32): void {
  for (let rank = 0; rank < wordEndCount; rank++) {
    store<i32>(workspace.layerHeads + (rank << 2), NO_NODE);
    store<u8>(workspace.endContexts + rank, pronunciationAt(WordEnd.at(wordEnds, rank).pronunciation).endContext);
  }
}

/** Finds or makes this layer's node after the word end of rank `rank`; `NO_NODE` if the lattice is full. */
export function nodeAfter(search: BackwardSearch, end: WordEnd, rank: i32, nextWord: i32, rightContext: i32): i32 {
  const head = workspace.layerHeads + (rank << 2);
  for (let index = load<i32>(head); index != NO_NODE; index = nodeAt(search, index).sibling) {
    if (nodeAt(search, index).nextWord == nextWord && nodeAt(search, index).rightContext == rightContext) return index;
  }
  if (search.nodeCount == search.nodeCapacity) return NO_NODE;
  const node = nodeAt(search, search.nodeCount);
  node.boundary = search.boundary;
  node.pronunciation = end.pronunciation;
  node.history = end.history;
  node.nextWord = nextWord;
  node.rightContext = rightContext;
  node.forwardScore = IMPOSSIBLE;
  node.backwardScore = IMPOSSIBLE;
  node.replaces = NO_NODE;
  node.sibling = load<i32>(head);
  store<i32>(head, search.nodeCount);
  return search.nodeCount++;
}

/** `score` is that of the path from `from`, over this arc, to the end of the block. */
export function addArc(search: BackwardSearch, from: i32, to: i32, pronunciation: i32, score: f32): void {
  if (from == NO_NODE || search.arcCount == search.arcCapacity) return;
  // The last half of the room is kept for best paths, so that a long block still reaches its floor.
  const beam: f32 = search.arcCount < search.arcCapacity / 2 ? search.arcBeam : 0;
  if (score < nodeAt(search, from).backwardScore - beam) return;
  const arc = LatticeArc.at(search.arcs, search.arcCount++);
  arc.from = from;
  arc.to = to;
  arc.pronunciation = pronunciation;
  arc.logProb = score - nodeAt(search, to).backwardScore;
  nodeAt(search, from).backwardScore = greater(nodeAt(search, from).backwardScore, score);
}

/** Sets the node's substitute pointer if the previous graph has the same word boundary, and says whether it has. */
export function joinPreviousGraph(search: BackwardSearch, node: LatticeNode): bool {
  for (let index = search.oldNodeCount - 1; index >= 0; index--) {
    const old = LatticeNode.at(search.oldNodes, index);
    if (old.boundary < node.boundary) break;
    if (old.boundary > node.boundary) {
      search.oldNodeCount = index;
    } else if (
      old.pronunciation == node.pronunciation &&
      old.history == node.history &&
      old.nextWord == node.nextWord &&
      old.rightContext == node.rightContext
    ) {
      node.replaces = old.replaces;
      node.forwardScore = old.forwardScore;
      return true;
    }
  }
  return false;
}

function bestPathThrough(search: BackwardSearch, arc: LatticeArc): f32 {
  return nodeAt(search, arc.from).forwardScore + arc.logProb + nodeAt(search, arc.to).backwardScore;
}

/** Keeps the arcs of whole paths within `arcBeam` of the best, or within less if there are more than `maxArcs`. */
export function pruneLattice(address: usize, maxArcs: i32): void {
  const search = BackwardSearch.at(address);
  let best = IMPOSSIBLE;
  for (let index = search.arcCount - 1; index >= 0; index--) {
    const arc = LatticeArc.at(search.arcs, index);
    const to = nodeAt(search, arc.to);
    to.forwardScore = greater(to.forwardScore, nodeAt(search, arc.from).forwardScore + arc.logProb);
    best = greater(best, bestPathThrough(search, arc));
  }
  if (best == IMPOSSIBLE) search.arcCount = 0;
  // Rounding makes the arcs of one path differ a little, so the beam must never close entirely.
  const narrowestBeam: f32 = 0.5;
  let beam = search.arcBeam;
  do {
    let kept = 0;
    for (let index = 0; index < search.arcCount; index++) {
      if (bestPathThrough(search, LatticeArc.at(search.arcs, index)) < best - beam) continue;
      memory.copy(search.arcs + kept++ * LatticeArc.BYTES, search.arcs + index * LatticeArc.BYTES, LatticeArc.BYTES);
    }
    search.arcCount = kept;
    beam *= 0.9;
  } while (search.arcCount > maxArcs && beam > narrowestBeam);
}

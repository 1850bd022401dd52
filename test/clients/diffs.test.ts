import { expect, it } from 'vitest';
import { applyGraph, applyTranscript } from '../../clients/index.js';
import type { GraphMessage } from '../../clients/messages.js';

const word = (text: string) => ({ word: text, start: 0, end: 1, confidence: 1 });
const arc = (id: number, from: number, to: number) => ({ id, from, to, word: `w${id}`, logProb: -1, posterior: 1 });
const nodes = (...ids: number[]) => ids.map((id) => ({ id, time: id }));

function graphDiff(changes: Partial<GraphMessage>): GraphMessage {
  const nothing = { removedArcs: [], addedNodes: [], redirected: [], removedNodes: [], addedArcs: [] };
  return { type: 'graph', seq: 0, utterance: 0, block: 0, startNode: 0, endNode: 3, ...nothing, ...changes };
}

const firstBlock = graphDiff({ addedNodes: nodes(0, 1, 2, 3), addedArcs: [arc(0, 0, 1), arc(1, 1, 2), arc(2, 2, 3)] });

it('keeps, drops and appends words, and leaves its input alone', () => {
  const before = Object.freeze(['go', 'for', 'word'].map(word));
  const after = applyTranscript(before, { type: 'transcript', seq: 1, keep: 1, words: [word('forward')], stable: 1 });
  expect(after).toEqual(['go', 'forward'].map(word));
});

it('redirects both ends of the arcs that stay, and leaves the old graph alone', () => {
  const before = applyGraph(undefined, firstBlock);
  const snapshot = structuredClone(before);
  const after = applyGraph(
    before,
    graphDiff({
      endNode: 5,
      removedArcs: [2],
      addedNodes: nodes(4, 5),
      redirected: [{ from: 1, to: 4 }],
      removedNodes: [1, 3],
      addedArcs: [arc(3, 2, 5)],
    }),
  );
  expect([...after.arcs.values()]).toEqual([arc(0, 0, 4), arc(1, 4, 2), arc(3, 2, 5)]);
  expect([...after.nodes.values()]).toEqual(nodes(0, 2, 4, 5));
  expect(after.endNode).toBe(5);
  expect(before).toEqual(snapshot);
});

it('begins a new graph with each utterance', () => {
  const next = graphDiff({ utterance: 1, addedNodes: nodes(0, 3), addedArcs: [arc(7, 0, 3)] });
  expect(applyGraph(applyGraph(undefined, firstBlock), next)).toEqual(applyGraph(undefined, next));
});

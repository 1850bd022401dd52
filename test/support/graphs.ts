import { expect } from 'vitest';
import type { WordGraph } from '../../clients/index.js';

/** Whether some path from the start to the end spells `words`. */
export function holdsPath({ arcs, startNode, endNode }: WordGraph, words: readonly string[]): boolean {
  const reached = new Set([`${startNode} 0`]);
  for (const state of reached) {
    const [node, count] = state.split(' ').map(Number);
    for (const { from, to, word } of arcs.values()) {
      if (from === node && (word === null || word === words[count])) reached.add(`${to} ${count + (word ? 1 : 0)}`);
    }
  }
  return reached.has(`${endNode} ${words.length}`);
}

export function expectWellFormed({ nodes, arcs, startNode, endNode }: WordGraph): void {
  const timeOf = (node: number) => nodes.get(node)?.time ?? Number.NaN;
  const all = [...arcs.values()];
  expect(all.filter(({ from, to }) => !(timeOf(from) <= timeOf(to)) || from === to)).toEqual([]);
  expect(new Set([startNode, ...all.map(({ to }) => to)])).toEqual(new Set(nodes.keys()));
  expect(new Set([endNode, ...all.map(({ from }) => from)])).toEqual(new Set(nodes.keys()));
}

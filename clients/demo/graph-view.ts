import { applyGraph, type Word, type WordGraph } from '../index.js';
import type { GraphMessage } from '../messages.js';
import { candidatesOf, rivalsOf } from './candidates.js';
import { byId, counted, FOLLOW_PX } from './dom.js';
import { drawGraph, type Sketch, xOf } from './graph-drawing.js';

/** Older drawings make way, so that an hour of speech does not slow the page. */
const MAX_DRAWINGS = 30;

/** The graphs of a stream's utterances, side by side. */
export class GraphView {
  private readonly strip = byId('graph');
  private readonly summary = byId('graph-summary');
  private readonly sketches = new Map<number, Sketch>();
  private readonly drawings = new Map<number, SVGElement>();
  private graph?: WordGraph;

  clear(): void {
    this.graph = undefined;
    this.sketches.clear();
    this.drawings.clear();
    this.strip.replaceChildren();
    this.summary.textContent = '';
  }

  update(diff: GraphMessage): void {
    const { strip, drawings } = this;
    const graph = applyGraph(this.graph, diff);
    this.graph = graph;
    const [start, end] = [graph.startNode, graph.endNode].map((node) => graph.nodes.get(node)?.time ?? 0);
    const earlierEnds = [...(this.sketches.get(graph.utterance)?.blockEnds ?? [])].filter(([, time]) => time < end);
    const sketch = { start, blockEnds: new Map([...earlierEnds, [diff.block, end]]), candidates: candidatesOf(graph) };
    this.sketches.set(graph.utterance, sketch);

    const isFollowing = strip.scrollWidth - strip.scrollLeft - strip.clientWidth < FOLLOW_PX;
    const drawing = drawGraph(sketch, earlierEnds.at(-1)?.[1] ?? start);
    drawings.get(graph.utterance)?.remove();
    drawings.set(graph.utterance, strip.appendChild(drawing));
    for (const utterance of [...drawings.keys()].slice(0, -MAX_DRAWINGS)) {
      drawings.get(utterance)?.remove();
      drawings.delete(utterance);
    }
    if (isFollowing) strip.scrollLeft = strip.scrollWidth;
    const size = `${counted(graph.nodes.size, 'node')}, ${counted(graph.arcs.size, 'arc')}`;
    this.summary.textContent = `utterance ${graph.utterance}: ${size}; the likeliest words are drawn`;
  }

  rivalsOf(word: Word): string[] {
    return rivalsOf(word, this.sketchAt(word)?.[1].candidates ?? []);
  }

  /** Marks a word's time, and scrolls to it. */
  reveal(word: Word): void {
    const { strip } = this;
    for (const marker of strip.querySelectorAll('.marker')) marker.setAttribute('width', '0');
    const [utterance, sketch] = this.sketchAt(word) ?? [-1];
    const marker = this.drawings.get(utterance)?.querySelector('.marker');
    if (!sketch || !marker) return;
    marker.setAttribute('x', `${xOf(sketch, word.start)}`);
    marker.setAttribute('width', `${xOf(sketch, word.end) - xOf(sketch, word.start)}`);
    const [own, frame] = [marker.getBoundingClientRect(), strip.getBoundingClientRect()];
    if (own.left < frame.left || own.right > frame.right)
      strip.scrollLeft += own.left - frame.left - (frame.width - own.width) / 2;
  }

  private sketchAt(word: Word): [utterance: number, sketch: Sketch] | undefined {
    return [...this.sketches].findLast(([, { start }]) => start < (word.start + word.end) / 2);
  }
}

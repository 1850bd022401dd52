import type { Word } from '../../index.js';
import { byId, counted, FOLLOW_PX, html, setChildren, setText } from '../dom.js';
import { type Sketch, sketchAt } from '../takes/sketches.js';
import type { Take } from '../takes/take.js';
import { drawGraph, widthOf, xOf } from './graph-drawing.js';

/** The room of one utterance's drawing. */
interface Frame {
  readonly element: HTMLElement;
  sketch?: Sketch;
  isNear?: boolean;
}

/** The graphs of a take's utterances, side by side. Only those near the view are drawn, so an hour of them is quick. */
export class GraphView {
  private readonly strip = byId('graph');
  private readonly marker = html('div', { class: 'marker' });
  private readonly frames = new Map<number, Frame>();
  private readonly observer = new IntersectionObserver((entries) => this.notice(entries), {
    root: this.strip,
    rootMargin: '0px 100%',
  });
  private take?: Take;
  private markedStart?: number;

  /** It marks the chosen word's time, or else follows the end. */
  draw(take?: Take, chosen?: Word): void {
    const { strip } = this;
    if (take !== this.take) {
      this.observer.disconnect();
      this.frames.clear();
      strip.replaceChildren();
    }
    this.take = take;
    const isAtEnd = strip.scrollWidth - strip.scrollLeft - strip.clientWidth < FOLLOW_PX;
    const sketches = [...(take?.sketches.values() ?? [])].sort((a, b) => a.start - b.start);
    setChildren(
      strip,
      sketches.map((sketch) => this.frameOf(sketch)),
    );
    const own = take && chosen && sketchAt(take.sketches, chosen);
    if (own) this.mark(own, chosen);
    else this.marker.remove();
    this.markedStart = own && chosen.start;
    if (!own && isAtEnd) strip.scrollLeft = strip.scrollWidth;
    const { utterance, nodeCount = 0, arcCount = 0 } = own ?? sketches.at(-1) ?? {};
    const size = `${counted(nodeCount, 'node')}, ${counted(arcCount, 'arc')}`;
    setText(
      byId('graph-summary'),
      nodeCount > 0 ? `utterance ${utterance}: ${size}; the likeliest words are drawn` : '',
    );
  }

  private frameOf(sketch: Sketch): HTMLElement {
    const frame = this.frames.get(sketch.utterance) ?? this.addFrame(sketch.utterance);
    if (frame.sketch !== sketch) {
      frame.sketch = sketch;
      frame.element.style.width = `${widthOf(sketch)}px`;
      this.fill(frame, this.take?.isOpen);
    }
    return frame.element;
  }

  private addFrame(utterance: number): Frame {
    const frame = { element: html('div', { 'data-utterance': utterance }) };
    this.frames.set(utterance, frame);
    this.observer.observe(frame.element);
    return frame;
  }

  private notice(entries: readonly IntersectionObserverEntry[]): void {
    for (const { target, isIntersecting } of entries) {
      const frame = this.frames.get(Number((target as HTMLElement).dataset.utterance));
      if (frame?.element !== target || Boolean(frame.isNear) === isIntersecting) continue;
      frame.isNear = isIntersecting;
      this.fill(frame);
    }
  }

  private fill({ element, sketch, isNear }: Frame, isGrowing = false): void {
    element.querySelector('svg')?.remove();
    if (!sketch || !isNear) return;
    element.append(drawGraph(sketch, isGrowing ? ([...sketch.blockEnds.values()].at(-2) ?? sketch.start) : Infinity));
  }

  private mark(sketch: Sketch, word: Word): void {
    const { strip, marker } = this;
    marker.style.left = `${xOf(sketch, word.start)}px`;
    marker.style.width = `${xOf(sketch, word.end) - xOf(sketch, word.start)}px`;
    this.frameOf(sketch).prepend(marker);
    if (word.start === this.markedStart) return;
    const [own, view] = [marker.getBoundingClientRect(), strip.getBoundingClientRect()];
    if (own.left < view.left || own.right > view.right)
      strip.scrollLeft += own.left - view.left - (view.width - own.width) / 2;
  }
}

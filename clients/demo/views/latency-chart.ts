import type { SpeechEvents } from '../../events.js';
import { byId, counted, html, oncePerFrame } from '../dom.js';

type Block = SpeechEvents['block'];

/** Room for a bar with its figure. */
const BAR_PX = 38;

function drawBar({ index, latencyMs, queueMs, backwardMs }: Block, topMs: number): HTMLElement {
  const parts = { backward: backwardMs, queue: queueMs, rest: latencyMs - backwardMs - queueMs };
  const bar = html('div', { class: 'bar' });
  bar.style.setProperty('--share', `${latencyMs / topMs}`);
  for (const [name, ms] of Object.entries(parts)) {
    bar.appendChild(html('div', { class: name })).style.height = `${(100 * Math.max(0, ms)) / latencyMs}%`;
  }
  const [total, backward, queue] = [latencyMs, backwardMs, queueMs].map(Math.round);
  const title = `Block ${index}: ${total} ms, with ${backward} in the backward pass and ${queue} in the queue`;
  return html(
    'li',
    { title },
    html('span', { class: 'unseen' }, title),
    html('span', { 'aria-hidden': 'true' }, `${total}`),
    bar,
  );
}

/** A bar for each of the latest blocks. */
export class LatencyChart {
  private readonly list = byId('latency');
  private readonly summary = byId('latency-summary');
  private readonly redraw = oncePerFrame(() => this.draw());
  private blocks: Block[] = [];

  constructor() {
    addEventListener('resize', this.redraw);
  }

  clear(): void {
    this.blocks = [];
    this.redraw();
  }

  add(block: Block): void {
    this.blocks.push(block);
    this.redraw();
  }

  private draw(): void {
    const shown = this.blocks.slice(-Math.floor(this.list.clientWidth / BAR_PX));
    const topMs = Math.max(...shown.map(({ latencyMs }) => latencyMs));
    this.list.replaceChildren(...shown.map((block) => drawBar(block, topMs)));
    const sorted = this.blocks.map(({ latencyMs }) => Math.round(latencyMs)).sort((a, b) => a - b);
    const figures = `median ${sorted[sorted.length >> 1]} ms, longest ${sorted.at(-1)} ms`;
    this.summary.textContent = sorted.length > 0 ? `${counted(sorted.length, 'block')}: ${figures}` : '';
  }
}

import type { Candidate } from '../candidates.js';
import { svg } from '../dom.js';
import { endOf, type Sketch } from '../takes/sketches.js';

const PX_PER_SECOND = 190;
const HEIGHT = 232;
const AXIS_Y = HEIGHT - 20;
const MIDDLE_Y = 114;
/** Lane 0 holds the best path. The likelier another word is, the nearer to it it lies. */
const LANES = [-1, 1, -2, 2, -3, 3];
const LANE_PX = 27;
const PILL_PX = 20;
/** The bar under a word is as long as the word is likely. */
const BAR_GAP_PX = 3;
const FONT_PX = 12;

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
ruler.font = `${FONT_PX}px ${getComputedStyle(document.body).fontFamily}`;

interface Box {
  readonly left: number;
  readonly right: number;
  readonly y: number;
}

export function xOf({ start }: Sketch, seconds: number): number {
  return Math.round((seconds - start) * PX_PER_SECOND) + 1;
}

export function widthOf(sketch: Sketch): number {
  return xOf(sketch, endOf(sketch)) + 1;
}

/** The best path, and as many other words as there is room for. */
function arrange(sketch: Sketch): Map<Candidate, Box> {
  const boxes = new Map<Candidate, Box>();
  for (const candidate of sketch.candidates) {
    const inset = candidate.isBest ? 1 : 5;
    const [start, end] = [xOf(sketch, candidate.start) + inset, xOf(sketch, candidate.end) - inset];
    // Beside the best path there is room to make a short word legible.
    const growth = candidate.isBest ? 0 : Math.max(0, ruler.measureText(candidate.word).width + 10 - (end - start)) / 2;
    const [left, right] = [Math.max(1, start - growth), Math.max(end + growth, start + 2)];
    const neighbours = [...boxes.values()].filter((box) => box.left < right + 2 && left < box.right + 2);
    const free = LANES.map((lane) => MIDDLE_Y + lane * LANE_PX).find((y) => neighbours.every((box) => box.y !== y));
    const y = candidate.isBest ? MIDDLE_Y : free;
    if (y !== undefined) boxes.set(candidate, { left, right, y });
  }
  return boxes;
}

function drawBlocks(sketch: Sketch): SVGElement[] {
  let left = 1;
  return [...sketch.blockEnds].flatMap(([block, end]) => {
    const [x, width] = [left, xOf(sketch, end) - left];
    if (width <= 0) return [];
    left += width;
    const band = svg('rect', { class: 'band', x, y: 0.5, width, height: AXIS_Y });
    return width > 64 ? [band, svg('text', { class: 'axis', x: x + 7, y: 15 }, `block ${block}`)] : [band];
  });
}

function drawAxis(sketch: Sketch, width: number): SVGElement[] {
  const marks: SVGElement[] = [];
  for (let second = Math.ceil(sketch.start); xOf(sketch, second) < width - 30; second++) {
    const x = xOf(sketch, second);
    marks.push(svg('path', { class: 'tick', d: `M${x + 0.5} ${AXIS_Y}v14` }));
    marks.push(svg('text', { class: 'axis', x: x + 5, y: AXIS_Y + 14 }, `${second} s`));
  }
  return marks;
}

function drawLink(from: Box | undefined, to: Box | undefined): SVGElement[] {
  if (!from || !to) return [];
  const bend = from.y === to.y ? 0 : Math.max(10, (to.left - from.right) / 2);
  const d = `M${from.right} ${from.y}C${from.right + bend} ${from.y} ${to.left - bend} ${to.y} ${to.left} ${to.y}`;
  return [svg('path', { class: from.y === MIDDLE_Y && to.y === MIDDLE_Y ? 'link best' : 'link', d })];
}

function drawWord({ word, isBest, posterior }: Candidate, { left, right, y }: Box): SVGElement {
  const width = right - left;
  const room = Math.max(width - 3, 1);
  const squeeze = ruler.measureText(word).width > room && { textLength: room, lengthAdjust: 'spacingAndGlyphs' };
  return svg(
    'g',
    { class: isBest ? 'arc best' : 'arc' },
    svg('rect', { x: left, y: y - PILL_PX / 2, width, height: PILL_PX, rx: 6 }),
    svg('path', { class: 'posterior', d: `M${left} ${y + PILL_PX / 2 + BAR_GAP_PX}h${posterior * width}` }),
    svg('text', { x: left + width / 2, y: y + 4, ...squeeze }, word),
  );
}

/** Words that end after `freshAfter` fade in. */
export function drawGraph(sketch: Sketch, freshAfter: number): SVGElement {
  const boxes = arrange(sketch);
  const boxOf = (candidate?: Candidate): Box | undefined => candidate && boxes.get(candidate);
  const width = widthOf(sketch);
  const layers = [svg('g'), svg('g')];
  for (const [candidate, box] of boxes) {
    const attributes = { class: candidate.end > freshAfter ? 'fresh' : '' };
    const links = [
      ...(candidate.isBest ? [] : drawLink(boxOf(candidate.before), box)),
      ...drawLink(box, boxOf(candidate.after)),
    ];
    layers[0].append(svg('g', attributes, ...links));
    layers[1].append(svg('g', attributes, drawWord(candidate, box)));
  }
  const bestWords = sketch.candidates.flatMap(({ word, isBest }) => (isBest ? word : [])).join(' ');
  const label = `From ${sketch.start.toFixed(1)} seconds: ${bestWords || 'no words'}`;
  const attributes = { width, height: HEIGHT, 'font-size': FONT_PX, role: 'img', 'aria-label': label };
  return svg('svg', attributes, ...drawBlocks(sketch), ...drawAxis(sketch, width), ...layers);
}

import { html, type Markup } from './markup.js';

const WIDTH = 520;
const HEIGHT = 260;
const LEFT = 48;
const RIGHT = WIDTH - 16;
const TOP = 12;
const BOTTOM = HEIGHT - 42;
const MAX_TICKS = 6;

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly name: string;
  /** A class of the page's style sheet. */
  readonly colour: 'blue' | 'amber' | 'green' | 'violet' | 'red';
  readonly shape: 'line' | 'dots' | 'marks';
  readonly points: readonly Point[];
}

export interface Plot {
  readonly title: string;
  readonly xLabel: string;
  readonly series: readonly Series[];
  /** A level to draw across the plot, such as a budget. */
  readonly limit?: { readonly name: string; readonly y: number };
}

/** Round numbers from 0 to the first that is no less than `greatest`. */
export function ticksUpTo(greatest: number): number[] {
  if (!(greatest > 0)) return [0, 1];
  const power = 10 ** Math.floor(Math.log10(greatest / MAX_TICKS));
  const step = power * ([1, 2, 5].find((factor) => greatest <= factor * power * MAX_TICKS) ?? 10);
  return Array.from({ length: Math.ceil(greatest / step) + 1 }, (_, index) => Number((index * step).toPrecision(6)));
}

function axis(values: readonly number[], from: number, to: number): { ticks: number[]; at(value: number): number } {
  const ticks = ticksUpTo(values.reduce((greatest, value) => Math.max(greatest, value), 0));
  const scale = (to - from) / ticks[ticks.length - 1];
  return { ticks, at: (value) => Math.round(10 * (from + Math.max(0, value) * scale)) / 10 };
}

/** An SVG figure whose axes start at 0. Nothing, if there are no points. */
export function drawPlot({ title, xLabel, series, limit }: Plot): Markup {
  const points = series.flatMap((one) => one.points);
  if (points.length === 0) return html``;
  const across = axis(
    points.map(([x]) => x),
    LEFT,
    RIGHT,
  );
  const up = axis([...points.map(([, y]) => y), limit?.y ?? 0], BOTTOM, TOP);

  const draw = ({ colour, shape, points }: Series): Markup => {
    const places = points.map(([x, y]) => `${across.at(x)} ${up.at(y)}`);
    // A stroke of no length is drawn as its round cap.
    const path = shape === 'line' ? `M${places.join('L')}h0` : places.map((place) => `M${place}h0`).join('');
    return html`${places.length > 0 && html`<path class="${shape} ${colour}" d="${path}"/>`}`;
  };
  const rule = (kind: string, y: number): Markup => html`<path class="${kind}" d="M${LEFT} ${up.at(y)}H${RIGHT}"/>`;
  const label = (x: number, y: number, anchor: string, text: string | number): Markup =>
    html`<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;

  return html`<figure>
<figcaption>${title}</figcaption>
<p class="legend">${series.map(({ name, colour }) => html`<span><i class="${colour}"></i>${name}</span>`)}
${limit && html`<span><i class="dash"></i>${limit.name}</span>`}</p>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${up.ticks.map((tick) => [rule('grid', tick), label(LEFT - 8, up.at(tick) + 4, 'end', tick)])}
${across.ticks.map((tick) => label(across.at(tick), BOTTOM + 18, 'middle', tick))}
${label((LEFT + RIGHT) / 2, HEIGHT - 4, 'middle', xLabel)}
${limit && rule('limit', limit.y)}
${series.map(draw)}
</svg>
</figure>`;
}

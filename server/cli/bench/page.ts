/** The report as one HTML file, with no script and nothing to fetch. */
import { html, Markup } from './markup.js';
import type { BlockTiming } from './observations.js';
import { drawPlot, type Plot, type Point, type Series } from './plot.js';
import {
  caveatsOf,
  clusterTable,
  conditionsOf,
  counted,
  delayTable,
  figureOr,
  headlineOf,
  loadTable,
  milliseconds,
  type Report,
  readingTable,
  type Table,
} from './report.js';

const MAX_LINE_POINTS = 400;

const STYLE = new Markup(`
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2230; --faint: #626c7e; --rule: #e2e5eb }
@media (prefers-color-scheme: dark) {
  :root { --page: #12151b; --card: #1b2029; --ink: #e8ebf1; --faint: #98a2b4; --rule: #2e3542 }
}
body { max-width: 1120px; margin: 0 auto; padding: 40px 20px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0 0 24px; font-size: 32px; line-height: 1.2; letter-spacing: -.02em }
header p, dt, th, .legend, footer { margin: 0; color: var(--faint); font-size: 13px; font-weight: 400 }
dl, .plots { display: grid; gap: 16px; margin: 0 0 16px }
dl { grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)) }
.plots { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)) }
dl div, figure, section { margin: 0; padding: 16px 20px; background: var(--card); border: 1px solid var(--rule);
  border-radius: 10px }
section { margin-bottom: 16px; overflow-x: auto }
dd { margin: 0; font-size: 26px; font-weight: 600 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 6px 0 6px 20px; text-align: right }
td { border-top: 1px solid var(--rule) }
tr > :first-child { padding-left: 0; text-align: left }
ul { margin: 0 0 8px; padding-left: 18px }
.caveats { border-left: 4px solid #e0930f } .caveats p { margin: 0 }
figcaption { font-weight: 600 }
.legend span { margin-right: 14px; white-space: nowrap }
.legend i { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 50%; background: currentColor }
.legend .dash { width: 16px; height: 3px; border-top: 2px dashed; border-radius: 0; background: none }
svg { display: block; margin-top: 8px } svg text { fill: var(--faint); font-size: 12px }
path { fill: none; stroke: currentColor; stroke-linecap: round; stroke-linejoin: round }
.grid { color: var(--rule) } .limit { color: var(--faint); stroke-dasharray: 5 5 }
.line { stroke-width: 2 } .dots { stroke-width: 5; opacity: .7 } .marks { stroke-width: 11 }
.blue { color: #3576e8 } .amber { color: #e0930f } .green { color: #17a073 } .violet { color: #9561e2 } .red { color: #e0484d }
`);

/** The values in rising order, against their percentile. */
function percentileCurve(values: readonly number[]): Point[] {
  const sorted = Float64Array.from(values).sort();
  const count = Math.min(sorted.length, MAX_LINE_POINTS);
  return Array.from({ length: count }, (_, index) => {
    const rank = Math.ceil(((index + 1) * sorted.length) / count);
    return [(100 * rank) / sorted.length, sorted[rank - 1]];
  });
}

function plotsOf({ run, search, budgetMs, seconds }: Report): Plot[] {
  const limit = { name: 'budget for p95', y: budgetMs };
  const xLabel = 'seconds after the warm-up';
  const curve = (name: string, colour: Series['colour'], field: keyof BlockTiming): Series => {
    return { name, colour, shape: 'line', points: percentileCurve(run.blocks.map((block) => block[field])) };
  };
  const timeline = (name: string, colour: Series['colour'], field: 'cores' | 'residentMb'): Series => {
    const points = run.server?.timeline.map((sample): Point => [Math.min(sample.atSeconds, seconds), sample[field]]);
    return { name, colour, shape: 'line', points: points ?? [] };
  };
  const probes = (name: string, colour: Series['colour'], held: boolean): Series => {
    const points = search?.probes.flatMap(({ streams, holdsBudget, delays: { latencyMs } }): Point[] =>
      holdsBudget === held && latencyMs ? [[streams, latencyMs.p95]] : [],
    );
    return { name, colour, shape: 'marks', points: points ?? [] };
  };
  const blocks = run.blocks.map(({ atSeconds, latencyMs }): Point => [atSeconds, latencyMs]);
  return [
    {
      title: 'Latency of each block, in ms',
      xLabel,
      series: [{ name: 'from when its audio was due', colour: 'blue', shape: 'dots', points: blocks }],
      limit,
    },
    {
      title: "A block's time, in ms",
      xLabel: 'percentile',
      series: [
        curve('latency', 'blue', 'latencyMs'),
        curve('queue', 'amber', 'queueMs'),
        curve('forward', 'green', 'forwardMs'),
        curve('backward', 'violet', 'backwardMs'),
      ],
    },
    { title: "The server's CPU time, in cores", xLabel, series: [timeline('all threads', 'green', 'cores')] },
    {
      title: "The server's memory, in MB",
      xLabel,
      series: [timeline('resident', 'violet', 'residentMb')],
      limit: run.server ? { name: 'before the streams', y: run.server.idleMb } : undefined,
    },
    {
      title: 'The search: p95 block latency, in ms',
      xLabel: 'streams',
      series: [probes('held', 'green', true), probes('failed', 'red', false)],
      limit,
    },
  ];
}

function drawTable([head, ...rows]: Table): Markup {
  return html`<section><table>
<tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr>
${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}
</table></section>`;
}

export function toHtml(report: Report): string {
  const { delays, server, degradedStreams, streams, wordsAsRead } = report.run;
  const headlines = {
    'block latency, p95': delays.latencyMs && `${milliseconds(delays.latencyMs.p95)} ms`,
    'final after end, p95': delays.finalMs && `${milliseconds(delays.finalMs.p95)} ms`,
    'words read that changed': wordsAsRead.shown > 0 && figureOr(wordsAsRead.changedPercent, '%'),
    'streams degraded': `${degradedStreams} of ${streams}`,
    'streams per core': server?.streamsPerCore && figureOr(server.streamsPerCore),
    'memory per stream': server && figureOr(server.mbPerStream, ' MB'),
  };
  const clusters = clusterTable(report.run);
  const caveats = caveatsOf(report);
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Backpass benchmark: ${headlineOf(report)}</title>
<style>${STYLE}</style>
<header><p>Backpass benchmark, ${new Date(report.date).toUTCString()}</p><h1>${headlineOf(report)}</h1></header>
<dl>${Object.entries(headlines).map(([name, value]) => value && html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>
${caveats.length > 0 && html`<section class="caveats">${caveats.map((caveat) => html`<p>${caveat}</p>`)}</section>`}
${drawTable(delayTable(report.run))}
${drawTable(readingTable(report.run))}
<div class="plots">${plotsOf(report).map(drawPlot)}</div>
${drawTable(loadTable(report))}
${clusters && drawTable(clusters)}
<footer>
<ul>${conditionsOf(report).map((line) => html`<li>${line}</li>`)}</ul>
<details><summary>${counted(report.files.length, 'file')}</summary>
<ul>${report.files.map((file) => html`<li>${file}</li>`)}</ul></details>
</footer>
</html>
`.source;
}

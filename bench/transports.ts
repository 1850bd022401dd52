/** Puts the same loads on `backpass serve` through each transport. It reads /proc, so it needs Linux. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { WebSocket } from 'ws';
import { upload } from '../server/cli/bench/connection.js';
import { applyLoad } from '../server/cli/bench/load.js';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { distributionOf } from '../server/cli/bench/statistics.js';
import { excerpt, loadTape, type Tape } from '../server/cli/bench/tape.js';
import { complain, describeError } from '../server/cli/terminal.js';
import { TRANSPORT_NAMES } from '../server/transports/choice.js';
import { parsePositive, runProgram } from './command-line.js';
import { type ServeProcess, startServe } from './serve-process.js';

const SPEECH = fileURLToPath(new URL('../../test/fixtures/speech/austen-0870.flac', import.meta.url));
const LIVE_STREAMS = 4;
const OPENERS = 8;
/** 20 ms of digital silence, which is not searched. */
const SILENT_CHUNK = { bytes: new Uint8Array(640), endsFile: false };

type Figures = Record<string, number | undefined>;

function residentMb(pid: number): number {
  return (Number(readFileSync(`/proc/${pid}/status`, 'utf8').match(/VmRSS:\s*(\d+)/)?.[1]) * 1024) / 1e6;
}

/** The main thread's alone: it runs the transport, and the workers do the same work under all three. */
function gatewayCpuMs(pid: number): number {
  return Number.parseInt(readFileSync(`/proc/${pid}/task/${pid}/schedstat`, 'utf8'), 10) / 1e6;
}

/** Runs `step` over and over, and gives the milliseconds of each. */
async function repeat(seconds: number, step: () => Promise<unknown>): Promise<number[]> {
  const timesMs: number[] = [];
  for (const endsAt = performance.now() + 1000 * seconds; performance.now() < endsAt; ) {
    const startedAt = performance.now();
    await step();
    timesMs.push(performance.now() - startedAt);
  }
  return timesMs;
}

async function measureLiveSpeech({ url, pid }: ServeProcess, tape: Tape, seconds: number): Promise<Figures> {
  await upload({ url: new URL(url) }, excerpt(tape, 7));
  const [cpuBeforeMs, startedAt] = [gatewayCpuMs(pid), performance.now()];
  const load = {
    streams: LIVE_STREAMS,
    seconds,
    warmUpSeconds: 1,
    sessionPerFile: false,
    budgetMs: 0,
    failsEarly: false,
  };
  const { observations } = await applyLoad({ url: new URL(url) }, tape, load);
  if (observations.degraded.size > 0) throw new Error('A live stream failed.');
  return {
    [`${LIVE_STREAMS} live streams: median block latency, ms`]: distributionOf(
      observations.blocks.map(({ latencyMs }) => latencyMs),
    )?.p50,
    [`${LIVE_STREAMS} live streams: gateway thread, % of a core`]:
      (100 * (gatewayCpuMs(pid) - cpuBeforeMs)) / (performance.now() - startedAt),
    [`${LIVE_STREAMS} live streams: resident memory, MB`]: residentMb(pid),
  };
}

/** The gateway answers a text frame that is no message by itself, with a warning. */
async function measureRoundTrips({ url }: ServeProcess, seconds: number): Promise<Figures> {
  const socket = new WebSocket(url);
  await once(socket, 'message');
  const timesMs = await repeat(seconds, () => {
    socket.send('{}');
    return once(socket, 'message');
  });
  socket.terminate();
  return { 'median round trip of a message, µs': distributionOf(timesMs.map((timeMs) => 1000 * timeMs))?.p50 };
}

async function measureSessions({ url }: ServeProcess, seconds: number): Promise<Figures> {
  const openers = Array.from({ length: OPENERS }, () => repeat(seconds, () => upload({ url: new URL(url) }, [])));
  return { 'empty sessions a second': (await Promise.all(openers)).flat().length / seconds };
}

async function measureFrames({ url, pid }: ServeProcess, seconds: number): Promise<Figures> {
  const silence: Tape = Array(1000).fill(SILENT_CHUNK);
  const cpuBeforeMs = gatewayCpuMs(pid);
  const frames = (await repeat(seconds, () => upload({ url: new URL(url) }, silence))).length * silence.length;
  return { 'gateway thread per 20 ms frame, µs': (1000 * (gatewayCpuMs(pid) - cpuBeforeMs)) / frames };
}

async function measure(server: ServeProcess, tape: Tape, seconds: number): Promise<Figures> {
  try {
    return {
      'resident memory at the start, MB': residentMb(server.pid),
      ...(await measureLiveSpeech(server, tape, seconds)),
      ...(await measureRoundTrips(server, seconds / 4)),
      ...(await measureSessions(server, seconds / 4)),
      ...(await measureFrames(server, seconds / 4)),
    };
  } finally {
    await server.stop();
  }
}

async function compare({ deno, seconds }: { deno: string; seconds: number }): Promise<void> {
  const tape = await loadTape([SPEECH]);
  const columns = new Map<string, Figures>();
  for (const transport of TRANSPORT_NAMES) {
    const server = await startServe(transport, ['--workers', '1'], deno).catch((error) => {
      complain(`${transport} is left out: ${describeError(error)}`);
    });
    if (server) columns.set(transport, await measure(server, tape, seconds));
  }
  const all = [...columns.values()];
  const cell = (value?: number): string => (value === undefined ? '' : figure(value));
  const rows = Object.keys(all[0] ?? {}).map((name) => [name, ...all.map((figures) => cell(figures[name]))]);
  console.log(markdownTable([['', ...columns.keys()], ...rows]));
}

await runProgram(
  new Command('transports')
    .description('Compares the transports, each with one worker. One that cannot start here is left out.')
    .option('--deno <program>', 'the Deno to run', 'deno')
    .option('--seconds <n>', 'of live speech; each of the other loads takes a quarter of it', parsePositive, 6)
    .action(compare),
);

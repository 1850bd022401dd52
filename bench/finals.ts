/** `npm run bench:finals`: how long the final takes after 200 ms of silence and a `flush`, beside an earlier build. */
import { on, once } from 'node:events';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { WebSocket } from 'ws';
import { sleepUntil } from '../server/cli/bench/live-stream.js';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { describeMachine } from '../server/cli/bench/report.js';
import { distributionOf } from '../server/cli/bench/statistics.js';
import { parseCount, runProgram } from './command-line.js';
import { silenceEnds } from './joining.js';
import { MAIN, startProgram } from './serve-process.js';
import { findSets, loadRecordings, SAMPLE_RATE } from './speech-sets.js';

const SILENCE_MS = 200;
const FRAME_MS = 20;
const FRAME_SAMPLES = (SAMPLE_RATE * FRAME_MS) / 1000;
const TURN_SECONDS = [1, 6];
const WARM_UP_TURNS = 2;
const PATIENCE_MS = 10_000;

/** Speaks one turn in real time, and gives the milliseconds from its `flush` to its utterance. */
async function timeFinal(url: string, samples: Int16Array): Promise<number> {
  const socket = new WebSocket(`${url}?encoding=s16le&quality=best`);
  await once(socket, 'message');
  const startedAt = performance.now();
  for (let frame = 0; frame * FRAME_SAMPLES < samples.length; frame++) {
    await sleepUntil(startedAt + (frame + 1) * FRAME_MS);
    socket.send(samples.subarray(frame * FRAME_SAMPLES, (frame + 1) * FRAME_SAMPLES));
  }
  const flushedAt = performance.now();
  socket.send('{"type":"flush"}');
  for await (const [data] of on(socket, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) })) {
    if (JSON.parse(String(data)).type === 'utterance') break;
  }
  const delayMs = performance.now() - flushedAt;
  socket.terminate();
  return delayMs;
}

async function compare(checkout: string, folder: string, { turns }: { turns: number }): Promise<void> {
  const [set] = await findSets(folder);
  const recordings = await loadRecordings(set, { every: 3, maxSeconds: Number.POSITIVE_INFINITY, telephone: false });
  const spoken = recordings
    .map((recording) => recording.samples.subarray(0, silenceEnds(recording, SILENCE_MS)[0] ?? 0))
    .filter(({ length }) => length >= TURN_SECONDS[0] * SAMPLE_RATE && length <= TURN_SECONDS[1] * SAMPLE_RATE)
    .slice(0, WARM_UP_TURNS + turns);
  const builds = { earlier: resolve(checkout, 'dist/server/cli/main.js'), 'this build': MAIN };
  const servers = await Promise.all(
    Object.values(builds).map((main) => startProgram([process.execPath, main, 'serve', '--port', '0'])),
  );
  try {
    const delays = servers.map((): number[] => []);
    for (const samples of spoken) {
      for (const [index, { url }] of servers.entries()) delays[index].push(await timeFinal(url, samples));
    }
    const rows = Object.keys(builds).map((name, index) => {
      const { p50 = Number.NaN, p95 = Number.NaN } = distributionOf(delays[index].slice(WARM_UP_TURNS)) ?? {};
      return [name, figure(p50), figure(p95)];
    });
    const heading = [`${spoken.length - WARM_UP_TURNS} turns`, 'p50 ms', 'p95 ms'];
    console.log(`${describeMachine()}\n\n${markdownTable([heading, ...rows])}`);
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}

await runProgram(
  new Command('bench:finals')
    .argument('<checkout>', 'a built checkout of the earlier version')
    .argument('<dir>', 'a set of recordings, of which each gives the speech up to its first pause')
    .option('--turns <n>', 'how many', parseCount, 30)
    .action(compare),
);

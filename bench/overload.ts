/** `npm run bench:overload`: three times as many callers as a node can carry, and what each of them gets. */
import { once } from 'node:events';
import { Command } from 'commander';
import { WebSocket } from 'ws';
import type { ServerMessage } from '../clients/messages.js';
import { sleepUntil } from '../server/cli/bench/live-stream.js';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { describeMachine } from '../server/cli/bench/report.js';
import { CHUNK_MS, excerpt, loadTape, type Tape } from '../server/cli/bench/tape.js';
import { parseCount, parsePositive, runProgram } from './command-line.js';
import { startServe } from './serve-process.js';
import { sampleFiles } from './variants.js';

const CALLERS_PER_PLACE = 3;
/** All who were admitted still speak this long after the last has called. */
const FULL_SECONDS = 20;
const LEAST_ADMITTED_SHARE = 0.85;
const LATEST_REFUSAL_MS = 1000;

interface Call {
  readonly audio: Tape;
  readonly answerMs: number;
  readonly messages: readonly ServerMessage[];
}

/** With no `startsAt`, the audio is uploaded. */
async function call(url: string, audio: Tape, startsAt?: number): Promise<Call> {
  await sleepUntil(startsAt ?? 0);
  const calledAt = performance.now();
  const socket = new WebSocket(`${url}?encoding=s16le${startsAt ? '' : '&pace=upload'}`);
  const messages: ServerMessage[] = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const closed = once(socket, 'close');
  await once(socket, 'message');
  const answerMs = performance.now() - calledAt;
  for (const [index, { bytes }] of audio.entries()) {
    if (startsAt) await sleepUntil(startsAt + (index + 1) * CHUNK_MS);
    if (socket.readyState !== WebSocket.OPEN) break;
    socket.send(bytes);
  }
  socket.send(JSON.stringify({ type: 'end' }));
  await closed;
  return { audio, answerMs, messages };
}

function finalsOf({ messages }: Call): string {
  return JSON.stringify(messages.filter(({ type }) => type === 'utterance' || type === 'error'));
}

async function overload(files: string[], flags: { capacity: number; arrivalSeconds: number }): Promise<void> {
  const { capacity, arrivalSeconds } = flags;
  const tape = await loadTape(files.length > 0 ? files : sampleFiles());
  const server = await startServe('ws', []);
  try {
    const count = CALLERS_PER_PLACE * capacity;
    const origin = performance.now();
    const calls = await Promise.all(
      Array.from({ length: count }, (_, index) => {
        const delaySeconds = (arrivalSeconds * index) / count;
        const audio = excerpt(tape, arrivalSeconds - delaySeconds + FULL_SECONDS, (index * 7) % count, count);
        return call(server.url, audio, origin + 1000 * delaySeconds);
      }),
    );
    const admitted = calls.filter(({ messages }) => messages[0].type === 'ready');
    const refusalMs = Math.max(0, ...calls.filter((one) => !admitted.includes(one)).map(({ answerMs }) => answerMs));
    const idle = await Promise.all(admitted.map(({ audio }) => call(server.url, audio)));
    const differingCount = admitted.filter((one, index) => finalsOf(one) !== finalsOf(idle[index])).length;
    const latencies = admitted
      .flatMap(({ messages }) => messages.flatMap((message) => (message.type === 'block' ? [message.latencyMs] : [])))
      .sort((a, b) => a - b);
    const rows = [
      ['callers', String(count)],
      ['admitted', String(admitted.length)],
      ['of them, closed or with other words than on an idle server', String(differingCount)],
      ['their p95 block latency, ms', figure(latencies[Math.floor(0.95 * latencies.length)])],
      ['the slowest refusal, ms', figure(refusalMs)],
    ];
    console.log(`${describeMachine()}\n\n${markdownTable(rows)}`);
    const isFull = admitted.length >= LEAST_ADMITTED_SHARE * capacity;
    if (!isFull || differingCount > 0 || refusalMs > LATEST_REFUSAL_MS) process.exitCode = 1;
  } finally {
    await server.stop();
  }
}

await runProgram(
  new Command('bench:overload')
    .description(
      'Callers come until they are three times the capacity. It exits with 1 if words differ, a refusal takes a second, or under 85% of the capacity is admitted.',
    )
    .argument('[audio...]', "recordings of speech; by default the tests' own")
    .requiredOption('--capacity <n>', 'what "backpass bench --find-capacity" finds', parseCount)
    .option('--arrival-seconds <n>', 'the time over which they come', parsePositive, 15)
    .action(overload),
);

/** What speakers get from a node that is at its capacity. */
import { connect, type ServerMessage } from '../clients/node.js';
import { Connection } from '../server/cli/bench/connection.js';
import { sleepUntil } from '../server/cli/bench/live-stream.js';
import { STAGGER_SECONDS } from '../server/cli/bench/load.js';
import { distributionOf } from '../server/cli/bench/statistics.js';
import { excerpt, type Tape } from '../server/cli/bench/tape.js';
import { type Define, loadSpeech, parseCount, parsePositive, printColumns, withAudio } from './command-line.js';
import { startServe } from './serve-process.js';
import { atOnce, speak } from './soak/speakers.js';

const CALLERS_PER_PLACE = 3;
/** All who were admitted still speak this long after the last has called. */
const FULL_SECONDS = 20;
const LEAST_ADMITTED_SHARE = 0.85;
const LATEST_REFUSAL_MS = 1000;

const KILL_SECONDS = 15;
const TOTAL_SECONDS = 35;
/** A speaker whose blocks come later than this after their audio is behind. */
const BEHIND_MS = 1000;
const CATCH_UP_SECONDS = 5;

/** From 0 to 1, evenly for any count and with neighbours far apart: steps of the golden ratio. */
const spread = (index: number): number => (index * 0.618034) % 1;

async function call(url: string, audio: Tape, pace: 'live' | 'upload') {
  const calledAt = performance.now();
  const messages: ServerMessage[] = [];
  const connection = new Connection({ url: new URL(url) }, (message) => messages.push(message), pace);
  await connection.ready;
  const answerMs = performance.now() - calledAt;
  await (pace === 'live' ? speak : atOnce)(audio, (bytes) => connection.send(bytes));
  connection.send({ type: 'end' });
  const finals = JSON.stringify([await connection.over, messages.filter(({ type }) => type === 'utterance')]);
  const latenciesMs = messages.flatMap((message) => (message.type === 'block' ? message.latencyMs : []));
  return { audio, answerMs, isAdmitted: messages[0]?.type === 'ready', finals, latenciesMs };
}

async function flood(files: string[], flags: { capacity: number; arrivalSeconds: number }): Promise<void> {
  const { capacity, arrivalSeconds } = flags;
  const tape = await loadSpeech(files);
  const server = await startServe('ws', []);
  try {
    const callers = CALLERS_PER_PLACE * capacity;
    const origin = performance.now();
    const calls = await Promise.all(
      Array.from({ length: callers }, async (_, index) => {
        const delaySeconds = (arrivalSeconds * index) / callers;
        const audio = excerpt(
          tape,
          arrivalSeconds - delaySeconds + FULL_SECONDS,
          Math.floor(callers * spread(index)),
          callers,
        );
        await sleepUntil(origin + 1000 * delaySeconds);
        return call(server.url, audio, 'live');
      }),
    );
    const admitted = calls.filter(({ isAdmitted }) => isAdmitted);
    const refusalMs = Math.max(0, ...calls.map(({ isAdmitted, answerMs }) => (isAdmitted ? 0 : answerMs)));
    const idle = await Promise.all(admitted.map(({ audio }) => call(server.url, audio, 'upload')));
    const differingCount = admitted.filter(({ finals }, index) => finals !== idle[index].finals).length;
    const figures = {
      admitted: admitted.length,
      'of them, closed or with other words than on an idle server': differingCount,
      'their p95 block latency, ms': distributionOf(admitted.flatMap(({ latenciesMs }) => latenciesMs))?.p95,
      'the slowest refusal, ms': refusalMs,
    };
    printColumns('', { [`${callers} callers`]: figures });
    const isFull = admitted.length >= LEAST_ADMITTED_SHARE * capacity;
    if (!isFull || differingCount > 0 || refusalMs > LATEST_REFUSAL_MS) process.exitCode = 1;
  } finally {
    await server.stop();
  }
}

/** `behindSeconds` is when its last late block came, from the kill on; 0 if none did. */
async function speakThroughKill(urls: readonly string[], audio: Tape, startsAt: number, killAt: number) {
  await sleepUntil(startsAt);
  const stream = connect(urls, { encoding: 's16le' });
  let behindSeconds = 0;
  stream.on('block', ({ audioEnd }) => {
    const now = performance.now();
    if (now - startsAt - 1000 * audioEnd > BEHIND_MS) behindSeconds = Math.max(0, now - killAt) / 1000;
  });
  await speak(audio, (bytes) => stream.send(bytes));
  const { warnings } = await stream.end();
  return { behindSeconds, wasWarned: warnings.some(({ code }) => code === 'overloaded') };
}

async function killNode(files: string[], { capacity }: { capacity: number }): Promise<void> {
  const tape = await loadSpeech(files);
  // Each measures its costs as it starts, and must have the cores to itself for that.
  const [survivor, victim] = [await startServe('ws', []), await startServe('ws', ['--workers', '1'])];
  try {
    const settledCount = Math.round(0.8 * capacity);
    const origin = performance.now();
    const killAt = origin + 1000 * KILL_SECONDS;
    sleepUntil(killAt).then(() => victim.stop('SIGKILL'));
    const outcomes = await Promise.all(
      Array.from({ length: capacity }, (_, index) => {
        const urls = index < settledCount ? [survivor.url] : [victim.url, survivor.url];
        const startsAt = origin + 1000 * STAGGER_SECONDS * spread(index);
        return speakThroughKill(urls, excerpt(tape, TOTAL_SECONDS, index, capacity), startsAt, killAt);
      }),
    );
    const [before, after] = [outcomes.slice(0, settledCount), outcomes.slice(settledCount)].map((group) => ({
      count: group.length,
      'the last caught up after s': Math.max(0, ...group.map(({ behindSeconds }) => behindSeconds)),
      'warned of overload': group.filter(({ wasWarned }) => wasWarned).length,
    }));
    printColumns('speakers', { 'there before': before, 'failed over': after });
    if (outcomes.some(({ behindSeconds }) => behindSeconds > CATCH_UP_SECONDS)) process.exitCode = 1;
  } finally {
    await Promise.all([survivor.stop(), victim.stop()]);
  }
}

const CAPACITY = ['--capacity <n>', 'what "backpass bench --find-capacity" finds', parseCount] as const;

export const overload: Define = (command) =>
  withAudio(command)
    .requiredOption(...CAPACITY)
    .option('--arrival-seconds <n>', 'the time over which they come', parsePositive, 15)
    .addHelpText('after', '\nIt fails if words differ, a refusal takes 1 s, or under 85% of the capacity is admitted.')
    .action(flood);

export const failover: Define = (command) =>
  withAudio(command)
    .requiredOption(...CAPACITY)
    .addHelpText(
      'after',
      '\nThe node goes from 80% of its capacity to full. It fails if a speaker is behind after 5 s.',
    )
    .action(killNode);

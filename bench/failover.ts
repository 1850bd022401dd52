/** `npm run bench:failover`: kills a node, and times how its speakers catch up on another that is busy already. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { connect } from '../clients/node.js';
import { sleepUntil } from '../server/cli/bench/live-stream.js';
import { STAGGER_SECONDS } from '../server/cli/bench/load.js';
import { figure, markdownTable } from '../server/cli/bench/markdown.js';
import { describeMachine } from '../server/cli/bench/report.js';
import { CHUNK_MS, excerpt, loadTape, type Tape } from '../server/cli/bench/tape.js';
import { parseCount, runProgram } from './command-line.js';
import { startServe } from './serve-process.js';
import { sampleFiles } from './variants.js';

const KILL_SECONDS = 15;
const TOTAL_SECONDS = 35;
/** A speaker whose blocks come later than this after their audio is behind. */
const BEHIND_MS = 1000;
const CATCH_UP_SECONDS = 5;

interface Outcome {
  /** When its last late block came, from the kill on; 0 if none did. */
  readonly behindSeconds: number;
  readonly wasWarned: boolean;
}

async function speak(urls: readonly string[], audio: Tape, startsAt: number, killAt: number): Promise<Outcome> {
  await sleepUntil(startsAt);
  const stream = connect(urls, { encoding: 's16le' });
  let behindUntil = killAt;
  stream.on('block', ({ audioEnd }) => {
    const now = performance.now();
    if (now - startsAt - 1000 * audioEnd > BEHIND_MS) behindUntil = Math.max(behindUntil, now);
  });
  for (const [index, { bytes }] of audio.entries()) {
    await sleepUntil(startsAt + (index + 1) * CHUNK_MS);
    stream.send(bytes);
  }
  const { warnings } = await stream.end();
  return {
    behindSeconds: (behindUntil - killAt) / 1000,
    wasWarned: warnings.some(({ code }) => code === 'overloaded'),
  };
}

async function failOver(files: string[], { capacity }: { capacity: number }): Promise<void> {
  const tape = await loadTape(files.length > 0 ? files : sampleFiles());
  const [survivor, victim] = await Promise.all([startServe('ws', []), startServe('ws', ['--workers', '1'])]);
  try {
    const settledCount = Math.round(0.8 * capacity);
    const origin = performance.now();
    const killAt = origin + 1000 * KILL_SECONDS;
    sleep(killAt - origin).then(() => victim.stop('SIGKILL'));
    const outcomes = await Promise.all(
      Array.from({ length: capacity }, (_, index) => {
        const urls = index < settledCount ? [survivor.url] : [victim.url, survivor.url];
        const startsAt = origin + (1000 * STAGGER_SECONDS * ((index * 7) % capacity)) / capacity;
        return speak(urls, excerpt(tape, TOTAL_SECONDS, index, capacity), startsAt, killAt);
      }),
    );
    const groups = { 'there before': outcomes.slice(0, settledCount), 'failed over': outcomes.slice(settledCount) };
    const rows = Object.entries(groups).map(([name, group]) => [
      name,
      String(group.length),
      figure(Math.max(...group.map(({ behindSeconds }) => behindSeconds))),
      String(group.filter(({ wasWarned }) => wasWarned).length),
    ]);
    const heading = ['speakers', 'count', 'the last caught up after s', 'warned of overload'];
    console.log(`${describeMachine()}\n\n${markdownTable([heading, ...rows])}`);
    if (outcomes.some(({ behindSeconds }) => behindSeconds > CATCH_UP_SECONDS)) process.exitCode = 1;
  } finally {
    await Promise.all([survivor.stop(), victim.stop()]);
  }
}

await runProgram(
  new Command('bench:failover')
    .description(
      'A node at 80% of its capacity takes over the speakers that fill it. It exits with 1 if one is behind after 5 s.',
    )
    .argument('[audio...]', "recordings of speech; by default the tests' own")
    .requiredOption('--capacity <n>', 'what "backpass bench --find-capacity" finds', parseCount)
    .action(failOver),
);

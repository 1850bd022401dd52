/** A long, rough load on a server of its own, on loopback. It exits with 1 if the server did not hold. */
import { setTimeout as sleep } from 'node:timers/promises';
import { coresBetween, ServerProcess, type Usage } from '../server/cli/bench/server-process.js';
import { distributionOf } from '../server/cli/bench/statistics.js';
import { type Define, loadSpeech, median, parseCount, parsePositive, printColumns, withAudio } from './command-line.js';
import { learnClips } from './soak/clips.js';
import { GUEST_COUNT, learnGuests } from './soak/guests.js';
import { misbehave } from './soak/nuisances.js';
import { Speakers } from './soak/speakers.js';

/** The memory is compared between the fifth of the time that follows the warm-up, and the last. */
const WARM_UP_SHARE = 0.2;
const MAX_GROWTH_PERCENT = 5;
const SAMPLE_MS = 1000;
const NUISANCE_MS = 1000;
const SETTLE_MS = 2000;
/** The guests say one clip in so many. */
const GUEST_CLIP_EVERY = 8;

interface Flags {
  model?: string;
  minutes: number;
  streams: number;
  sessions: number;
  killSeconds: number;
}

/** Gives the results of all the steps. */
async function every<Result>(
  periodMs: number,
  endsAt: number,
  step: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let dueAt = performance.now() + periodMs; dueAt < endsAt; dueAt += periodMs) {
    await sleep(Math.max(0, dueAt - performance.now()));
    results.push(await step(results.length));
  }
  return results;
}

function residentMbAt(usage: readonly Usage[], firstShare: number): number {
  const part = usage.slice(firstShare * usage.length, (firstShare + WARM_UP_SHARE) * usage.length + 1);
  return median(part.map(({ residentMb }) => residentMb));
}

async function run(server: ServerProcess, files: readonly string[], flags: Flags): Promise<void> {
  const { minutes, streams, sessions, killSeconds } = flags;
  const clips = await learnClips(server.url, await loadSpeech(files), (60 * minutes * streams) / sessions);
  const guestClips = clips.filter((_, index) => index % GUEST_CLIP_EVERY === 0).map(({ audio }) => audio);
  const guests = await learnGuests(server, guestClips);
  await sleep(SETTLE_MS);
  const idle = await server.usage();
  const endsAt = performance.now() + 60_000 * minutes;
  const speakers = new Speakers(server.url, clips);
  const [usage, nuisances, kills] = await Promise.all([
    every(SAMPLE_MS, endsAt, () => server.usage()),
    every(NUISANCE_MS, endsAt, (index) => misbehave(server.url, index)),
    every(1000 * killSeconds, endsAt, () => server.killWorker()),
    speakers.play(Math.max(1, streams - GUEST_COUNT), endsAt),
    guests.play(endsAt),
  ]);
  await sleep(SETTLE_MS);
  const { status } = await server.usage();

  const { counts, latenciesMs } = speakers;
  const [early, late] = [WARM_UP_SHARE, 1 - WARM_UP_SHARE].map((share) => residentMbAt(usage, share));
  const growthPercent = 100 * (late / early - 1);
  const faults = {
    'sessions with other words than on the idle server': counts.differing,
    'of them, not warned of overload': counts.unwarned,
    'sessions that failed': counts.failed,
    'sessions in other protocols with other words than on the idle server': guests.counts.differing,
    'sessions in other protocols that failed for another cause': guests.counts.failed,
    'bad clients that got no fitting answer': nuisances.filter((wasAnswered) => !wasAnswered).length,
    'sessions left open at the end': status.sessions,
    'bytes of shared memory not given back': idle.status.freeBytes - status.freeBytes,
    'workers missing at the end': idle.status.workersInService - status.workersInService,
  };
  const figures = {
    'sessions that were finished': counts.finished,
    'of them, carried over a reconnection': counts.reconnected,
    'of them, warned of overload': counts.degraded,
    'sessions that were dropped half-way': counts.dropped,
    'sessions in other protocols that were finished': guests.counts.finished,
    'sessions in other protocols that a killed worker ended': guests.counts.interrupted,
    'bad clients': nuisances.length,
    'workers killed': kills.length,
    ...faults,
    'server cores': coresBetween(usage[0], usage[usage.length - 1]),
    'p95 block latency inside the server, ms': distributionOf(latenciesMs)?.p95,
    'resident memory after the warm-up, MB': early,
    'in the last fifth, MB': late,
    'growth, %': growthPercent,
  };
  printColumns('', { [`${streams} streams for ${minutes} minutes`]: figures });
  if (growthPercent >= MAX_GROWTH_PERCENT || Object.values(faults).some((count) => count !== 0)) process.exitCode = 1;
}

export const soak: Define = (command) =>
  withAudio(command)
    .option('--model <name|path>', 'neural by default')
    .option('--minutes <n>', 'how long it lasts', parsePositive, 20)
    .option('--streams <n>', 'at once: 80% of what "backpass bench --find-capacity" finds', parseCount, 24)
    .option('--sessions <n>', 'about how many in all, which sets their length', parseCount, 5000)
    .option('--kill-seconds <n>', 'how often a worker is killed', parsePositive, 60)
    .action((files, flags) =>
      ServerProcess.use({ model: flags.model, wyomingPort: 0 }, (server) => run(server, files, flags)),
    );

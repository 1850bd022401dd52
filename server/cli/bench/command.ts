import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import { MULTILINGUAL_QUALITY } from '../../../cluster-runtime/model-facts.js';
import { PARAKEET } from '../../../cluster-runtime/startup/hub-models.js';
import { DEFAULT_MODEL } from '../../../cluster-runtime/startup/model-files.js';
import { defaultWorkerCount } from '../../../cluster-runtime/startup/worker-threads.js';
import { DEFAULT_SETTINGS, SETTING_RANGES } from '../../../engine/controller/settings.js';
import { ENGLISH_CODE, resolveLanguage } from '../../../engine/text/languages.js';
import type { ServiceOptions } from '../../recognition/service.js';
import { apiKeyFileFlag, type KeyFlags, readApiKeys } from '../api-key-flags.js';
import {
  chooseModel,
  flag,
  noPreviewsFlag,
  numberFlag,
  refuseServerFlags,
  serviceFlags,
  switchFlag,
  urlFlag,
  withOptions,
} from '../flags.js';
import { OutputFile } from '../output-file.js';
import { refuseOverwriting } from '../transcribe/output-paths.js';
import { bestOf, MAX_STREAMS, searchCapacity } from './capacity.js';
import { upload } from './connection.js';
import { toHtml } from './page.js';
import { counted, describeMachine, milliseconds, type Report, toJson, toMarkdown, verdictOf } from './report.js';
import { measure, type Run, type Target } from './run.js';
import { CHUNK_MS, loadTape } from './tape.js';

const FIRST_PROBE_STREAMS = 8;
/** Lets somebody else's server get over the probe before. */
const REST_MS = 2000;

interface Flags extends ServiceOptions, KeyFlags {
  url?: URL;
  streams?: number;
  seconds: number;
  warmUp: number;
  sessionPerFile?: boolean;
  pauseMs?: number;
  findCapacity?: boolean;
  budgetMs: number;
  json?: string;
  html?: string;
}

async function chooseTarget(flags: Flags, command: Command): Promise<Target> {
  const { url, language, previews, quality, workers = defaultWorkerCount(), clusters, kernels } = flags;
  if (!url) {
    const model = chooseModel(flags) ?? DEFAULT_MODEL;
    // Its priming uploads must run the code that its streams will.
    const isEnglish = model !== PARAKEET.name || resolveLanguage(language ?? ENGLISH_CODE) === ENGLISH_CODE;
    const served = isEnglish ? (quality ?? DEFAULT_SETTINGS.quality) : MULTILINGUAL_QUALITY;
    return { model, language: language ?? ENGLISH_CODE, quality: served, previews, workers, clusters, kernels };
  }
  refuseServerFlags(command);
  if (quality) url.searchParams.set('quality', quality);
  if (language) url.searchParams.set('language', language);
  if (previews === false) url.searchParams.set('previews', 'false');
  return { url, apiKey: (await readApiKeys(flags))[0] };
}

/** Finds out now, and not after minutes of measuring, that a report cannot be written. */
function openReports({ json, html }: Flags, recordings: readonly string[]): (OutputFile | undefined)[] {
  const outputs = [json ?? [], html ?? []].flat();
  const taken = new Set(recordings.map((file) => resolve(file)));
  for (const path of outputs) {
    if (taken.has(resolve(path))) throw new Error(`${path} is named twice. Give each report a file of its own.`);
    taken.add(resolve(path));
  }
  refuseOverwriting(outputs, recordings);
  return [json, html].map((path) => (path ? new OutputFile(path) : undefined));
}

async function findCapacity(
  target: Target,
  firstStreams: number,
  runWith: (streams: number) => Promise<Run>,
): Promise<Pick<Report, 'run' | 'search'>> {
  const isRemote = 'url' in target;
  const cores = isRemote ? 0 : Math.min(target.workers, availableParallelism());
  const runs = await searchCapacity(firstStreams, cores, async (streams) => {
    if (isRemote && streams !== firstStreams) await sleep(REST_MS);
    const run = await runWith(streams);
    if (run.blocks.length > 0 || run.degradedStreams > 0) return run;
    throw new Error(
      'No block came in the counted time, so there is no latency to judge. Use speech, or more --seconds.',
    );
  });
  const best = bestOf(runs);
  const probes = runs.map(({ blocks: _, ...probe }) => probe);
  return { run: best ?? runs[runs.length - 1], search: { capacity: best?.streams ?? 0, probes } };
}

async function bench(files: string[], flags: Flags, command: Command): Promise<void> {
  const target = await chooseTarget(flags, command);
  const [json, html] = openReports(flags, files);
  if ('url' in target) await upload(target, []);
  const tape = await loadTape(files);

  const { seconds, warmUp: warmUpSeconds, sessionPerFile = false, pauseMs, budgetMs } = flags;
  const plan = { seconds, warmUpSeconds, sessionPerFile, pauseMs, budgetMs };
  const runWith = async (streams: number): Promise<Run> => {
    console.error(`Playing ${counted(streams, 'stream')} for ${warmUpSeconds} + ${seconds} s`);
    const run = await measure(target, tape, { ...plan, streams, failsEarly: flags.findCapacity ?? false });
    if (flags.findCapacity) console.error(`  ${verdictOf(run)}, p95 ${milliseconds(run.delays.latencyMs?.p95)} ms`);
    return run;
  };
  const report: Report = {
    date: new Date().toISOString(),
    machine: describeMachine(),
    // The rest of a URL may hold a key.
    server: 'url' in target ? { host: target.url.host, quality: flags.quality } : target,
    files,
    audioSeconds: (tape.length * CHUNK_MS) / 1000,
    ...plan,
    ...(flags.findCapacity
      ? await findCapacity(target, flags.streams ?? FIRST_PROBE_STREAMS, runWith)
      : { run: await runWith(flags.streams ?? 1) }),
  };
  try {
    json?.save(toJson(report));
    html?.save(toHtml(report));
  } finally {
    process.stdout.write(toMarkdown(report));
  }
}

export function benchCommand(): Command {
  const streamsHelp = `how many at once: by default 1, or ${FIRST_PROBE_STREAMS} to start a search`;
  const pauseHelp = 'the silence that ends an utterance: 700 by default, and 200 for a voice agent';
  const options = [
    urlFlag('measure this server; by default one is started on this machine'),
    flag('--api-key <key>', 'for the server at --url'),
    apiKeyFileFlag('the same, from the first line of this file'),
    numberFlag('--streams <n>', streamsHelp, 1, MAX_STREAMS),
    numberFlag('--seconds <n>', 'how long to measure', 1, 86_400).default(30),
    numberFlag('--warm-up <seconds>', 'how long to play before that', 0, 600).default(5),
    numberFlag('--pause-ms <ms>', pauseHelp, ...SETTING_RANGES.pauseMs),
    switchFlag('--session-per-file', 'end the session after each file, and open another'),
    switchFlag('--find-capacity', 'search for the most streams that hold the budget'),
    numberFlag('--budget-ms <ms>', 'the most that the p95 block latency may be', 1, 600_000).default(500),
    flag('--json <file>', 'write the figures and every block'),
    flag('--html <file>', 'write a report with plots'),
    ...serviceFlags(),
    noPreviewsFlag(),
  ];
  return withOptions(new Command('bench'), options)
    .description('measure latency and capacity, with many streams at the pace of speech')
    .argument('<audio...>', 'recordings of speech, which are played in a loop')
    .action(bench);
}

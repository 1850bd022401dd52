import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, type Option } from 'commander';
import { destination, pino } from 'pino';
import { describeKernels } from '../../cluster-runtime/kernel-choice.js';
import type { Runtime } from '../../cluster-runtime/runtime.js';
import { DEFAULT_MODEL } from '../../cluster-runtime/startup/model-files.js';
import { LAYOUT_RANGES } from '../audio/decoder.js';
import { DEFAULT_IDLE_SECONDS, DEFAULT_SHUTDOWN_SECONDS, DEFAULT_VOSK_SAMPLE_RATE } from '../contract/limits.js';
import { MAX_SECONDS } from '../gateway/backend.js';
import { DEFAULT_HOST, DEFAULT_PORT, exposureWarning, type ServeOptions, startServer } from '../hosting/serve.js';
import { DEFAULT_TRANSPORT, TRANSPORT_NAMES } from '../transports/choice.js';
import { apiKeyFileFlag, type KeyFlags, readApiKeys } from './api-key-flags.js';
import { blockFlag, chooseModel, flag, noPreviewsFlag, numberFlag, serviceFlags, withOptions } from './flags.js';
import { printable } from './terminal.js';

const PROGRAM = 'dist/server/cli/main.js';
/** In a checkout, but not in the installed package. */
const SAMPLE = 'test/fixtures/speech/austen-0870.flac';
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function modelLine({ name }: Runtime['model']): string {
  const hint = ' For fewer errors, use --model parakeet, which downloads 2.5 GB once and takes more CPU time.';
  return `Its model is ${printable(name)}.${name === DEFAULT_MODEL ? hint : ''}`;
}

function greeting(url: string, { kernels, model }: Runtime, packageRoot: URL): string {
  const pathOf = (file: string): string => relative('.', fileURLToPath(new URL(file, packageRoot)));
  const recording = existsSync(pathOf(SAMPLE)) ? pathOf(SAMPLE) : 'RECORDING.wav';
  const reachableUrl = url.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:');
  // Not `npx backpass`: in a checkout that runs the whole build first.
  const words = ['node', pathOf(PROGRAM), 'transcribe', '--live', '--url', reachableUrl, recording];
  const command = words.map(shellWord).join(' ');
  const demoUrl = new URL('/', reachableUrl.replace('ws', 'http'));
  return `Backpass is listening on ${url}\nIt runs on ${printable(describeKernels(kernels))}.\n${modelLine(model)}\nTo watch it work, open ${demoUrl} in a browser, or run this in another terminal:\n\n  ${printable(command)}\n`;
}

function listFlag(syntax: string, help: string): Option {
  return flag(syntax, `${help}; for several, repeat it or use commas`).argParser((list, earlier: string[] = []) => [
    ...earlier,
    ...list.split(',').map((item) => item.trim()),
  ]);
}

function nextStopSignal(): Promise<string> {
  // The handlers stay: under `npm start`, one Ctrl+C arrives twice, from the terminal and from npm.
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, resolve);
  });
}

async function run(
  { apiKeyFile, ...given }: ServeOptions & KeyFlags,
  packageRoot: URL,
  warnings: readonly string[],
): Promise<void> {
  const flags = {
    ...given,
    model: chooseModel(given),
    apiKey: await readApiKeys({ apiKey: given.apiKey, apiKeyFile }),
  };
  const logger = pino(destination({ dest: process.stderr.fd, sync: true }));
  for (const warning of warnings) logger.warn({}, warning);
  const server = await startServer({ ...flags, logger });
  const stopSignal = nextStopSignal();
  const warning = exposureWarning(flags);
  const { runtime } = server.backend.service;
  console.log(
    greeting(server.url, runtime, packageRoot) + (warning ? `\n*** WARNING: ${printable(warning)} ***\n` : ''),
  );
  logger.info({ signal: await stopSignal }, 'shutting down');
  const { shutdownSeconds = DEFAULT_SHUTDOWN_SECONDS } = flags;
  // Whatever may still hold the process, the time was a promise.
  setTimeout(() => process.exit(), 1000 * shutdownSeconds).unref();
  await server.close();
}

/** `warnings` are about the environment. */
export function serveCommand(packageRoot: URL, warnings: readonly string[]): Command {
  const options = [
    flag('--host <host>', 'the address to listen on').default(DEFAULT_HOST),
    numberFlag('--port <port>', '0 takes any free port', 0, 65_535).default(DEFAULT_PORT),
    numberFlag('--vosk-port <port>', "also listen here for Vosk's clients, which expect 2700", 0, 65_535),
    numberFlag(
      '--vosk-sample-rate <hertz>',
      "for those of Vosk's clients that name none",
      ...LAYOUT_RANGES.sampleRate,
    ).default(DEFAULT_VOSK_SAMPLE_RATE),
    numberFlag('--wyoming-port <port>', 'also listen here for Home Assistant, with no key; 10300 is usual', 0, 65_535),
    flag('--wyoming-language <tag>', 'what Home Assistant is told of a model that is not English'),
    numberFlag('--metrics-port <port>', 'serve /metrics here, and not on --port', 0, 65_535),
    flag('--transport <name>', 'what speaks HTTP and WebSocket').choices(TRANSPORT_NAMES).default(DEFAULT_TRANSPORT),
    flag('--tls-cert <file>', 'speak only TLS, with this certificate chain in PEM'),
    flag('--tls-key <file>', "the certificate's key"),
    listFlag('--api-key <key>', 'admit only clients with this key or its tokens'),
    apiKeyFileFlag('the same for the keys in this file, one on each line'),
    listFlag(
      '--allow-origin <origin>',
      'admit the pages of this site, such as https://app.example.com, in place of local ones',
    ),
    ...serviceFlags(),
    noPreviewsFlag(),
    blockFlag('an upload over HTTP'),
    numberFlag(
      '--max-sessions <n>',
      'refuse streams beyond this many at once; by default 200, or as many as fit',
      1,
      100_000,
    ),
    numberFlag('--max-sessions-per-key <n>', 'the same, for each API key and its tokens', 1, 100_000),
    numberFlag('--idle-seconds <n>', 'close a client that sends nothing for this long', 1, MAX_SECONDS).default(
      DEFAULT_IDLE_SECONDS,
    ),
    numberFlag('--shutdown-seconds <n>', 'exit within this long of SIGTERM or SIGINT', 1, MAX_SECONDS).default(
      DEFAULT_SHUTDOWN_SECONDS,
    ),
  ];
  return withOptions(new Command('serve'), options)
    .description('recognise streams that arrive over WebSockets')
    .action((flags: ServeOptions & KeyFlags) => run(flags, packageRoot, warnings));
}

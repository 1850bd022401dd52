import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { destination, pino } from 'pino';
import { DEFAULT_HOST, DEFAULT_PORT, type ServeOptions, serve } from '../serve.js';
import { DEFAULT_TRANSPORT, TRANSPORT_NAMES } from '../transports/choice.js';
import { clustersFlag, flag, modelFlag, qualityFlag, wholeNumber, workersFlag } from './flags.js';
import { printable } from './terminal.js';

const PROGRAM = 'dist/server/cli/main.js';
/** In a checkout, but not in the installed package. */
const SAMPLE = 'test/fixtures/speech/austen-0870.flac';
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function greeting(url: string, packageRoot: URL): string {
  const pathOf = (file: string): string => relative('.', fileURLToPath(new URL(file, packageRoot)));
  const recording = existsSync(pathOf(SAMPLE)) ? pathOf(SAMPLE) : 'RECORDING.wav';
  const reachableUrl = url.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:');
  // Not `npx backpass`: in a checkout that runs the whole build first.
  const words = ['node', pathOf(PROGRAM), 'transcribe', '--live', '--url', reachableUrl, recording];
  const command = words.map(shellWord).join(' ');
  const demoUrl = new URL('/', reachableUrl.replace('ws', 'http'));
  return `Backpass is listening on ${url}\nTo watch it work, open ${demoUrl} in a browser, or run this in another terminal:\n\n  ${printable(command)}\n`;
}

function addKeys(list: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...list.split(',').map((key) => key.trim())];
}

function nextStopSignal(): Promise<string> {
  // The handlers stay: under `npm start`, one Ctrl+C arrives twice, from the terminal and from npm.
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, resolve);
  });
}

export function serveCommand(packageRoot: URL): Command {
  return new Command('serve')
    .description('recognise streams that arrive over WebSockets')
    .addOption(flag('--host <host>', 'the address to listen on').default(DEFAULT_HOST))
    .addOption(flag('--port <port>', '0 takes any free port').argParser(wholeNumber(0, 65_535)).default(DEFAULT_PORT))
    .addOption(
      flag('--vosk-port <port>', "also listen here for Vosk's clients, which expect 2700").argParser(
        wholeNumber(0, 65_535),
      ),
    )
    .addOption(
      flag('--transport <name>', 'what speaks HTTP and WebSocket').choices(TRANSPORT_NAMES).default(DEFAULT_TRANSPORT),
    )
    .addOption(
      flag('--api-key <key>', 'admit only clients with this key; for several, repeat it or use commas').argParser(
        addKeys,
      ),
    )
    .addOption(modelFlag())
    .addOption(workersFlag())
    .addOption(clustersFlag())
    .addOption(qualityFlag())
    .addOption(flag('--max-sessions <n>', 'refuse streams beyond this many at once').argParser(wholeNumber(1, 100_000)))
    .action(async (flags: ServeOptions) => {
      const logger = pino(destination({ dest: process.stderr.fd, sync: true }));
      const server = await serve({ ...flags, logger });
      const stopSignal = nextStopSignal();
      console.log(greeting(server.url, packageRoot));
      logger.info({ signal: await stopSignal }, 'shutting down');
      await server.close();
    });
}

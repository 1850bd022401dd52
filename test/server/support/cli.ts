import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../../dist/server/cli/main.js', import.meta.url));

export function startCli(args: readonly string[], variables: Record<string, string> = {}, launcher: string[] = []) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => name === 'BACKPASS_CACHE' || !name.startsWith('BACKPASS_'),
  );
  const [program, ...rest] = [...launcher, process.execPath, MAIN, ...args];
  const child = spawn(program, rest, { env: { ...Object.fromEntries(inherited), ...variables } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const exited = once(child, 'close').then(([exitCode]) => ({ exitCode, ...output }));
  return { child, output, exited };
}

export function runCli(args: readonly string[], variables?: Record<string, string>) {
  return startCli(args, variables).exited;
}

/** In the `script`, "$@" is the command. */
export function runCliInShell(script: string, args: readonly string[]) {
  return startCli(args, {}, ['sh', '-c', script, 'sh']).exited;
}

/** `backpass serve` for the present test, once it has printed its greeting. */
export async function startServer(flags: readonly string[] = []) {
  const server = startCli(['serve', ...flags], {
    BACKPASS_PORT: '0',
    BACKPASS_WORKERS: '1',
    BACKPASS_MAX_SESSIONS: '4',
  });
  onTestFinished(() => void server.child.kill());
  while (!server.output.stdout.includes('--live')) await once(server.child.stdout, 'data');
  return { ...server, url: server.output.stdout.match(/ws:\S+/)?.[0] ?? '' };
}

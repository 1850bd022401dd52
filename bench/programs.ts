/** The subcommands that need a process of their own. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Define } from './command-line.js';

function runNode(args: readonly string[], variables = {}): void {
  const env = { ...process.env, ...variables };
  process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit', env }).status ?? 1;
}

export const fuzz: Define = (command) =>
  command
    .argument('[effort]', 'so many times the cases of npm test', '50')
    .argument('[seed]', 'a new one by default')
    .action((effort: string, seed = String(Date.now() % 2 ** 31)) => {
      console.log(`To repeat this run: npm run bench -- fuzz ${effort} ${seed}`);
      const vitest = ['node_modules/vitest/vitest.mjs', 'run', 'test/fuzz', '--silent', '--testTimeout', '3600000'];
      runNode(vitest, { FUZZ_EFFORT: effort, FUZZ_SEED: seed });
    });

export const trigram: Define = (command) =>
  command.argument('<dir>', 'the corpora, laid out as in models/trigram/README.md').action((folder: string) => {
    const script = fileURLToPath(new URL('../scripts/trigram/make.js', import.meta.url));
    runNode(['--max-old-space-size=3000', script, folder]);
  });

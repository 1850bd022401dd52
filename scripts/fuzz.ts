/** `npm run fuzz -- [EFFORT [SEED]]`: the fuzz tests with so many times their usual cases, and by default new ones. */
import { spawnSync } from 'node:child_process';

const [effort = '50', seed = String(Date.now() % 2 ** 31)] = process.argv.slice(2);
console.log(`To repeat this run: npm run fuzz -- ${effort} ${seed}`);
const { status } = spawnSync('npx vitest run test/fuzz --silent --testTimeout 3600000', {
  shell: true,
  stdio: 'inherit',
  env: { ...process.env, FUZZ_EFFORT: effort, FUZZ_SEED: seed },
});
process.exitCode = status ?? 1;

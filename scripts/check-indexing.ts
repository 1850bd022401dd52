/**
 * Holds the files that keep the books to `noUncheckedIndexedAccess`: there, a word that is not in its list would
 * become a NaN, and then a wrong time. The others index flat arrays in loops, where the option only adds assertions.
 * TypeScript has it for a whole program or not at all, so this picks those files' errors out.
 */
import { spawnSync } from 'node:child_process';

const PATHS = /^engine\/(controller|model|search\/graph|decoding\/(window|open-utterance|lattice-builder))\b/;

const { stdout, stderr } = spawnSync('npx tsc --noEmit --pretty false --noUncheckedIndexedAccess', {
  shell: true,
  encoding: 'utf8',
});
const errors = stdout.split(/\n(?=\S)/).filter((error) => /^\S+\(\d+,\d+\): error TS/.test(error));
// The flat arrays always give some.
if (errors.length === 0) throw new Error(`tsc did not check the sources:\n${stdout}${stderr}`);
const held = errors.filter((error) => PATHS.test(error));
for (const error of held) console.error(error);
process.exitCode = held.length > 0 ? 1 : 0;

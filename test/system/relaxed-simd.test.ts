import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { DENO_RUN } from '../../dist/bench/serve-process.js';
import { recording } from '../support/speech.js';
import { DENO } from './runtimes.js';

const PROGRAM = fileURLToPath(new URL('both-builds.js', import.meta.url));

it.each(['neural', 'sphinx'])('%s gives the same words, times and graph with relaxed SIMD and without', (model) => {
  const output = execFileSync(DENO, [...DENO_RUN, PROGRAM, model, recording('austen-0880').path], { encoding: 'utf8' });
  const [relaxed, plain] = JSON.parse(output);
  expect([relaxed.isRelaxed, plain.isRelaxed]).toEqual([true, false]);
  expect(JSON.stringify(plain.events)).toContain('young');
  expect(relaxed.events).toEqual(plain.events);
});

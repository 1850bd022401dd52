import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import * as client from '../../dist/clients/index.js';
import { bundle } from './support/bundle.js';

const { script, inputs } = bundle("export * from 'backpass/client';");

it('is under 10 kB, minified and gzipped', () => {
  expect(gzipSync(script).length).toBeLessThan(10_000);
});

it('has no dependency', () => {
  expect(inputs).toContain('dist/clients/relay.js');
  expect(inputs.filter((path) => !path.startsWith('dist/clients/'))).toEqual([]);
});

it('exports only what is meant to stay', () => {
  expect(Object.keys(client).sort()).toEqual(['SpeechError', 'applyGraph', 'applyTranscript', 'connect', 'listen']);
});

import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const NO_CACHE = join(tmpdir(), 'backpass-test-no-cache');

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/system/**'],
    // By default a core is left idle, which on two cores doubles the time.
    maxWorkers: Math.min(availableParallelism(), 4),
    // Files that run in turn share their modules, compiled code and servers, which cost more than most of their tests.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    // No test may download a model, or find one in the user's cache.
    env: { HF_HUB_OFFLINE: '1', BACKPASS_CACHE: NO_CACHE },
    // Real speech through the real model: slow machines need far longer than the default 5 s.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 100_000 } },
    // The build is what users run, and workers can load nothing else.
    server: { deps: { external: [/\/dist\//] } },
  },
});

import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Tests that need more than Node and npm, which `.ci/run` installs, and in `long/` those that need only more time. */
export default defineConfig({
  test: {
    ...base.test,
    isolate: true,
    // These share the real model, in the user's cache.
    env: {},
    include: ['test/system/**/*.test.ts'],
    exclude: ['**/node_modules/**'],
    globalSetup: ['test/system/native/setup.ts'],
  },
});

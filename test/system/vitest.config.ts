import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Tests that need more than Node and npm. `.ci/run` installs what they use. */
export default defineConfig({
  test: { ...base.test, include: ['test/system/**/*.test.ts'], exclude: ['**/node_modules/**'] },
});

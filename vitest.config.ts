import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/system/**'],
    // Real speech through the real model: slow machines need far longer than the default 5 s.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The build is what users run, and workers can load nothing else.
    server: { deps: { external: [/\/dist\//] } },
  },
});

import type { Breather } from '../../engine/speakers/relabel.js';

const SLICE_MS = 5;

/** For long work on the thread that serves every stream. */
export function startBreather(): Breather {
  let resumedAt = performance.now();
  return async () => {
    if (performance.now() - resumedAt < SLICE_MS) return;
    await new Promise((resume) => setTimeout(resume));
    resumedAt = performance.now();
  };
}

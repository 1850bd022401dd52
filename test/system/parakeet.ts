/** The real model, for the system tests. It is pulled once into the user's cache, and files that ask meanwhile wait. */
import type { TestContext } from 'vitest';
import { PARAKEET } from '../../dist/cluster-runtime/startup/hub-models.js';
import { cachedPath } from '../../dist/cluster-runtime/startup/model-cache.js';
import { pullIfAbsent } from '../../dist/cluster-runtime/startup/model-files.js';
import { PullError } from '../../dist/cluster-runtime/startup/pull/pull-error.js';

export interface Parakeet {
  readonly path: string;
  /** What the hub said, if it would not give the model. Any other failure is thrown. */
  readonly refusal?: string;
  /** For a test, or for `beforeEach`. */
  skipIfRefused(context: Pick<TestContext, 'skip'>): void;
}

/** Await it at a file's top level, where no time limit applies. */
export async function pullParakeet(): Promise<Parakeet> {
  const path = cachedPath(PARAKEET);
  let refusal: string | undefined;
  try {
    await pullIfAbsent(PARAKEET.name);
  } catch (error) {
    if (!(error instanceof PullError && error.fault === 'refused')) throw error;
    refusal = error.message;
    console.warn(`The tests of Parakeet are skipped: ${refusal}`);
  }
  return { path, refusal, skipIfRefused: ({ skip }) => skip(refusal !== undefined, refusal) };
}

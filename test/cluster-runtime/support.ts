import { onTestFinished, vi } from 'vitest';
import type { Runtime } from '../../dist/cluster-runtime/runtime.js';
import { POLICY } from '../../dist/cluster-runtime/scheduling/policy.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session/events.js';
import { Intake } from '../../dist/cluster-runtime/session/intake.js';

/** For the present test, whether a stream is live does not depend on how fast it is sent. */
export function takeAllAsLive(isLive = () => true): void {
  const spy = vi.spyOn(Intake.prototype, 'isLive', 'get').mockImplementation(isLive);
  onTestFinished(() => spy.mockRestore());
}

/** For the present test, the scheduler chooses so. */
export function usePolicy(choices: Partial<typeof POLICY>): void {
  const usual = { ...POLICY };
  Object.assign(POLICY, choices);
  onTestFinished(() => void Object.assign(POLICY, usual));
}

export function open(runtime: Runtime, settings = {}, pace?: 'live' | 'upload') {
  const events: SessionEvent[] = [];
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const session = runtime.openSession(
    settings,
    (event) => {
      events.push(event);
      if (event.type === 'done' || event.type === 'error') finish();
    },
    pace,
  );
  return { session, events, finished };
}

export async function recognize(runtime: Runtime, samples: Float32Array, settings = {}) {
  const { session, events, finished } = open(runtime, settings);
  session.write(samples);
  session.end();
  await finished;
  return events;
}

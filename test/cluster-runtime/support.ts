import type { Runtime } from '../../dist/cluster-runtime/runtime.js';
import type { SessionEvent } from '../../dist/cluster-runtime/session/events.js';

export function open(runtime: Runtime, settings = {}) {
  const events: SessionEvent[] = [];
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const session = runtime.openSession(settings, (event) => {
    events.push(event);
    if (event.type === 'done' || event.type === 'error') finish();
  });
  return { session, events, finished };
}

export async function recognize(runtime: Runtime, samples: Float32Array, settings = {}) {
  const { session, events, finished } = open(runtime, settings);
  session.write(samples);
  session.end();
  await finished;
  return events;
}

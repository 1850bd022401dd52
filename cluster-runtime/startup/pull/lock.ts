import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';

/** The holder renews its lock every second. One that has not for this long is taken for dead. */
const STALE_MS = 10_000;
const RENEWAL_MS = 1000;
const POLL_MS = 200;

/**
 * Runs `work` once no other process is at `path`. A holder that was only asleep may find its lock taken over:
 * its `signal` is then aborted, and it waits for another turn.
 */
export async function withLock(
  path: string,
  onWait: () => void,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  for (let isWaiting = false; ; isWaiting = true) {
    const lost = new AbortController();
    const options = { realpath: false, stale: STALE_MS, update: RENEWAL_MS, onCompromised: () => lost.abort() };
    const release = await lock(path, options).catch((error) => {
      if (error.code !== 'ELOCKED') throw error;
    });
    try {
      if (release) return await work(lost.signal);
    } catch (error) {
      if (!lost.signal.aborted) throw error;
    } finally {
      // One that cannot be removed goes stale.
      await release?.().catch(() => {});
    }
    if (!isWaiting) onWait();
    await sleep(POLL_MS);
  }
}

import { MAX_BATCH_STREAMS } from '../../engine/acoustic/acoustic-model.js';

/** What the scheduler knows of a session's next job. */
export interface Request {
  readonly kind: 'chunks' | 'block';
  /** False for a client that sends faster than it could speak. */
  readonly isLive: boolean;
  /** When the audio that the job waits for came, in `performance.now()` time. */
  readonly arrivedAt: number;
}

/** The scheduler's choices. None of them can change a word. `npm run bench:policies` compares them. */
export interface Policy {
  /** The earliest goes first, and of equals the one that asked first. `lastUploadAt` is when a job that is not live last started. */
  deadline(request: Request, lastUploadAt: number): number;
  /** How many sessions' chunks one worker takes at once. */
  batchSize(waitingCount: number, idleCount: number): number;
  /** Whether idle workers join this job. `busyShare` is the workers' recent load, from 0 to 1. */
  fansOut(request: Request, busyShare: number): boolean;
  /** Whether a session's next chunks may run while its block is being searched. */
  overlaps(): boolean;
  /** An index among `count` idle workers. The first has the session in its cache, if any has. */
  chooseWorker(count: number): number;
}

/** While live streams take all of the time, the uploads together still get a job this often. */
const UPLOAD_PATIENCE_MS = 1000;
/** Above this load, a worker that is idle now will soon have work of its own. */
const QUIET_SHARE = 0.25;

export const DEFAULT_POLICY: Policy = {
  deadline: ({ isLive, arrivedAt }, lastUploadAt) => (isLive ? arrivedAt : lastUploadAt + UPLOAD_PATIENCE_MS),
  batchSize: (waitingCount, idleCount) => Math.min(MAX_BATCH_STREAMS / 2, Math.ceil(waitingCount / idleCount)),
  // A live chunk is over before a helper is awake.
  fansOut: ({ isLive, kind }, busyShare) => !isLive || (kind === 'block' && busyShare < QUIET_SHARE),
  overlaps: () => true,
  chooseWorker: () => 0,
};

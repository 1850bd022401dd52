import { MAX_BATCH_STREAMS } from '../../engine/acoustic/acoustic-model.js';
import { MAX_BATCH_BLOCKS } from '../../engine/decoding/block-decoder.js';

/** What the scheduler knows of a session's next job. */
export interface Request {
  readonly kind: 'chunks' | 'block' | 'preview' | 'sample';
  /** False for a client that sends faster than it could speak. */
  readonly isLive: boolean;
  /** A stream that may yet turn out to be an upload is never late. */
  readonly isInDoubt?: boolean;
  /** Nobody waits for this block yet, so it takes a worker only if no other job wants one. */
  readonly isEarly?: boolean;
  /** The stream is to be closed once it has caught up, so it goes first and says nothing of the others' wait. */
  readonly isLeaving?: boolean;
  /** A block that can go through its network with others, and holds up no live words while it waits for them. */
  readonly mayJoin?: boolean;
  /** When the audio that the job waits for came, in `performance.now()` time. */
  readonly arrivedAt: number;
}

/** A live stream's chunks give its provisional words. Every other job is a long one, and gives way to them. */
export function isUrgent({ kind, isLive }: Request): boolean {
  return kind === 'chunks' && isLive;
}

/** Whether a speaker is sure to be waiting for the job. */
export function isAwaited({ kind, isLive, isInDoubt, isEarly, isLeaving }: Request): boolean {
  return kind !== 'preview' && isLive && !isInDoubt && !isEarly && !isLeaving;
}

/** While live streams take all of the time, the uploads together still get a job this often. */
const UPLOAD_PATIENCE_MS = 1000;
/** Above this load, a worker that is idle now will soon have work of its own. */
const QUIET_SHARE = 0.25;
/** Early blocks count as load, and so never raise it above this. */
const SPARE_SHARE = 0.4;
/** Previews count as no load. Above this, most would be given up for other jobs. */
const PREVIEW_SHARE = 0.7;
/** Later than any job's deadline. */
const NEVER_MS = 2 ** 45;
/** Four chunks are the rows that share one read of the weights. */
const BATCH_STREAMS = MAX_BATCH_STREAMS / 2;

/** The scheduler's choices. None of them can change a word, which the tests show by making them at random. */
export const POLICY = {
  /** The earliest goes first, and of equals the one that asked first. `lastUploadAt` is when a job that is not live last started. */
  deadline({ kind, isLive, isEarly, isLeaving, arrivedAt }: Request, lastUploadAt: number): number {
    if (kind === 'preview') return 2 * NEVER_MS + arrivedAt;
    if (isEarly) return NEVER_MS;
    if (isLeaving) return 0;
    return isLive ? arrivedAt : lastUploadAt + UPLOAD_PATIENCE_MS;
  },
  /** How many sessions' chunks one worker takes at once. */
  batchSize: (waitingCount: number, idleCount: number) => Math.min(BATCH_STREAMS, Math.ceil(waitingCount / idleCount)),
  /** How many sessions' blocks. The first waits for the others, so only a queue that is long anyway is taken in batches. */
  blockBatchSize: (waitingCount: number, workerCount: number) =>
    Math.min(MAX_BATCH_BLOCKS, Math.ceil(waitingCount / workerCount)),
  /** With no worker idle, how many frame periods an urgent job waits for others to join its batch before it interrupts. */
  gatherFrames: (waitingCount: number): number => (waitingCount < BATCH_STREAMS ? 1 : 0),
  /** How many workers may be in uploads' blocks while a live stream is open. A live block cannot interrupt those. */
  uploadBlocks: (workerCount: number) => Math.max(1, workerCount - 1),
  /** Whether idle workers join this job. `busyShare` is the workers' recent load, from 0 to 1. */
  fansOut: ({ isLive, kind }: Request, busyShare: number) => !isLive || kind === 'chunks' || busyShare < QUIET_SHARE,
  /** Whether they spin until it ends. They then run most of their shards' jobs, for the CPU time of a whole job. */
  keepsHelpersAwake: (request: Request, busyShare: number) => isUrgent(request) && busyShare < QUIET_SHARE,
  /** Whether a session's next chunks may run while its block is being searched. */
  overlaps: (): boolean => true,
  /** Whether a live utterance's last block is searched as its pause begins. Where speech goes on, that time is lost. */
  anticipates: (busyShare: number) => busyShare < SPARE_SHARE,
  /** Whether idle workers decode live streams' open words. */
  previews: (busyShare: number) => busyShare < PREVIEW_SHARE,
  /** Whether a preview may take one of the idle workers. The last stays free, so that no other job waits for one to be given up. */
  sparesWorker: (idleCount: number, workerCount: number) => idleCount >= Math.min(2, workerCount),
  /** An index among so many idle workers. The first has the session in its cache, if any has. */
  chooseWorker: (_count: number): number => 0,
};

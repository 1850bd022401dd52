/** The states of a session's two stages. `Pipeline` moves them on. */
import type { BlockJob, Ending, Job } from '../jobs.js';
import type { Portion } from './backlog.js';
import type { BlockTimes } from './events.js';

/** A block on its way from the forward stage through the backward one. */
export interface BlockInFlight extends BlockTimes {
  readonly job: BlockJob;
  /** What to acknowledge after it. */
  ending?: Ending;
  /** The shared memory had no room to set it aside. */
  staysPut?: boolean;
}

/**
 * ```
 * idle ⇄ queued → running → idle
 *  ⇅       ↓
 * held ◄───┘
 * ```
 */
export type ForwardState =
  /** It lacks audio, or has ended a block that it may not pass. */
  | { readonly state: 'idle' }
  | { readonly state: 'queued' }
  /** Its worker first sets the due block aside, if there is one. */
  | { readonly state: 'running'; readonly job: Job; readonly portion: Portion; readonly setsAside?: BlockJob }
  /** It waits for the backward stage: until that has copied its block, or after an ending until that has finished it. */
  | { readonly state: 'held' }
  /** The stream has ended, and its speakers are being labelled again. */
  | { readonly state: 'mending' };

/**
 * ```
 * anticipating ⇄ idle ⇄ searching
 *                 └→ aside ─┘
 * ```
 */
export type BackwardState =
  | { readonly state: 'idle' }
  /** The block waits for a worker in a copy of the session, so that the forward stage can go on. */
  | { readonly state: 'aside'; readonly block: BlockInFlight }
  | { readonly state: 'searching'; readonly block: BlockInFlight }
  /** A worker is searching an early block. */
  | { readonly state: 'anticipating' };

export const IDLE = { state: 'idle' } as const;

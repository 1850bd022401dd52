import type { BlockEvent, GraphEvent, MendedEvent, TranscriptEvent } from '../../engine/controller/events.js';
import type { UtteranceEvent } from '../../engine/text/utterance.js';

export interface BlockTimes {
  /** When the block's last sample was written, in `performance.now()` time. */
  arrivedAt: number;
  /** The job that took that sample through the forward pass. */
  forwardMs: number;
  backwardMs: number;
}

/** `done` and `error` come last, and the session is then closed. */
export type SessionEvent =
  | TranscriptEvent
  | GraphEvent
  | UtteranceEvent
  | MendedEvent
  | (BlockEvent & BlockTimes)
  /** If asked for, after each step's other events: every word that starts before this time is stable. */
  | { type: 'progress'; settledSeconds: number }
  /** At most once: the speech is plainly not in the model's language. */
  | { type: 'foreign' }
  | { type: 'flushed' }
  | { type: 'done' }
  | { type: 'error'; error: Error };

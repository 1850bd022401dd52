import type { SessionEvent } from '../../../cluster-runtime/session/events.js';
import { Judge } from './judge.js';
import type { RedactionKind } from './kinds.js';
import { Lane, type LaneOptions } from './lane.js';

/** These end a step of a session, whose words and utterances are then all known. */
const STEP_ENDS: readonly SessionEvent['type'][] = ['progress', 'flushed', 'mended', 'done'];

/**
 * Stands between a stream's sessions and all else, so that turns, interleaving and every protocol see only what may show.
 * The sessions must report their `progress`.
 */
export class Redactor {
  private readonly judge: Judge;
  private readonly lanes: Lane[] = [];

  constructor(
    kinds: readonly RedactionKind[],
    private readonly options: LaneOptions,
  ) {
    this.judge = new Judge(kinds);
  }

  /** Gives what takes the next channel's events, and passes them on to `emit`. */
  addChannel(emit: (event: SessionEvent) => void): (event: SessionEvent) => void {
    const lane = new Lane(this.judge, this.options, emit);
    this.lanes.push(lane);
    return (event) => {
      lane.take(event);
      if (STEP_ENDS.includes(event.type)) this.advance(false);
    };
  }

  /** The stream ends before its audio does. Gives the words that wait. */
  cutOff(): void {
    this.advance(true);
  }

  /** One channel's progress may be what another has waited for. */
  private advance(isCutOff: boolean): void {
    const all = this.lanes.map(({ judging }) => judging);
    for (const lane of this.lanes) {
      const others = all.filter((judging) => judging !== lane.judging);
      const heardSeconds = Math.min(...others.map((judging) => judging.heardSeconds));
      lane.advance({ cues: others.flatMap(({ cues }) => cues), heardSeconds }, isCutOff);
    }
    const judgedSeconds = Math.min(...all.map((judging) => judging.judgedSeconds));
    for (const judging of all) judging.forgetUpTo(judgedSeconds);
  }
}

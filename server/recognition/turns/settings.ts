import { SettingsError } from '../../../engine/model/errors.js';
import { USUAL_THRESHOLD } from '../../../engine/text/end-of-turn.js';

export interface TurnSettings {
  /** The probability at which a pause ends the turn. Higher interrupts less, and answers later. */
  turnThreshold: number;
  /** A silence this long ends the turn, whatever was said. */
  maxTurnWaitMs: number;
}

export const DEFAULT_TURN_SETTINGS: Readonly<TurnSettings> = { turnThreshold: USUAL_THRESHOLD, maxTurnWaitMs: 3000 };

/** The default `pauseMs` with turns, which end only once their last utterance has. A shorter one costs words. */
export const TURN_PAUSE_MS = 500;

export const TURN_WAIT_RANGE_MS = [200, 60_000] as const;

/** `base` with the defined values of `changes`. Throws a `SettingsError`. */
export function resolveTurnSettings(changes: Partial<TurnSettings>, base = DEFAULT_TURN_SETTINGS): TurnSettings {
  const { turnThreshold = base.turnThreshold, maxTurnWaitMs = base.maxTurnWaitMs } = changes;
  const [least, greatest] = TURN_WAIT_RANGE_MS;
  if (!(typeof turnThreshold === 'number' && turnThreshold >= 0 && turnThreshold <= 1)) {
    throw new SettingsError(`turnThreshold must be a number from 0 to 1, not ${turnThreshold}.`);
  }
  if (!Number.isInteger(maxTurnWaitMs) || maxTurnWaitMs < least || maxTurnWaitMs > greatest) {
    throw new SettingsError(`maxTurnWaitMs must be a whole number from ${least} to ${greatest}, not ${maxTurnWaitMs}.`);
  }
  return { turnThreshold, maxTurnWaitMs };
}

/** For a stream that has no turns. Throws a `SettingsError` if they have any. */
export function refuseTurnSettings({ turnThreshold, maxTurnWaitMs }: Partial<TurnSettings>): undefined {
  if ((turnThreshold ?? maxTurnWaitMs) === undefined) return;
  throw new SettingsError('turnThreshold and maxTurnWaitMs are for a stream that was opened with turns.');
}

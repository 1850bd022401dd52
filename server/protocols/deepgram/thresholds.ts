/** Flux's settings for the end of a turn. */
import { USUAL_THRESHOLD } from '../../../engine/text/end-of-turn.js';
import { oneOf, quote } from '../../contract/errors.js';
import { TURN_WAIT_RANGE_MS, type TurnSettings } from '../../recognition/turns/settings.js';
import { parameter, refusal } from './parameters.js';

export interface Thresholds {
  readonly eot_threshold: number;
  readonly eager_eot_threshold?: number;
  readonly eot_timeout_ms: number;
}

const DEFAULTS: Thresholds = { eot_threshold: USUAL_THRESHOLD, eot_timeout_ms: 5000 };
const RANGES = new Map<string, readonly [number, number]>([
  ['eot_threshold', [0, 1]],
  ['eager_eot_threshold', [0, 1]],
  ['eot_timeout_ms', TURN_WAIT_RANGE_MS],
]);

/** Null restores a default. Throws a `StreamError`. */
export function changeThresholds(base: Thresholds, changes: Record<string, unknown>): Thresholds {
  const entries = Object.entries(changes).map(([name, value]) => {
    const range = RANGES.get(name);
    if (!range) throw refusal(`There is no threshold ${quote(name)}. Use ${oneOf([...RANGES.keys()])}.`);
    if (value === null) return [name, DEFAULTS[name as keyof Thresholds]];
    if (typeof value === 'number' && value >= range[0] && value <= range[1]) return [name, value];
    throw refusal(`${name} must be a number from ${range[0]} to ${range[1]}, not ${quote(value)}.`);
  });
  const changed: Thresholds = { ...base, ...Object.fromEntries(entries) };
  if ((changed.eager_eot_threshold ?? 0) > changed.eot_threshold) {
    throw refusal(`eager_eot_threshold must not be above eot_threshold, which is ${changed.eot_threshold}.`);
  }
  return { ...changed, eot_timeout_ms: Math.round(changed.eot_timeout_ms) };
}

export function readThresholds(query: URLSearchParams): Thresholds {
  const given = [...RANGES.keys()].flatMap((name) => {
    const text = parameter(query, name);
    return text ? [[name, /^[\d.]+$/.test(text) ? Number(text) : text]] : [];
  });
  return changeThresholds(DEFAULTS, Object.fromEntries(given));
}

export function turnSettingsOf({ eot_threshold, eot_timeout_ms }: Thresholds): TurnSettings {
  return { turnThreshold: eot_threshold, maxTurnWaitMs: eot_timeout_ms };
}

import { DEFAULT_SETTINGS } from '../../../../engine/controller/settings.js';
import { quote } from '../../../contract/errors.js';
import type { StreamSettings } from '../../../recognition/stream-options.js';
import { DEFAULT_TURN_SETTINGS, TURN_PAUSE_MS, type TurnSettings } from '../../../recognition/turns/settings.js';
import { readObject } from '../../json-object.js';
import { nearestPauseMs, readChoice, readCount } from '../../query.js';

const EAGERNESS: Record<string, TurnSettings> = {
  auto: DEFAULT_TURN_SETTINGS,
  low: { turnThreshold: 0.85, maxTurnWaitMs: 5000 },
  medium: DEFAULT_TURN_SETTINGS,
  high: { turnThreshold: 0.55, maxTurnWaitMs: 2000 },
};

/** With null, the client commits. */
export type TurnDetection =
  | { readonly type: 'server_vad'; readonly silence_duration_ms: number }
  | { readonly type: 'semantic_vad'; readonly eagerness: string }
  | null;

/** `threshold` and `prefix_padding_ms` are ignored: words open a turn, and all audio before them is heard. */
export function readTurnDetection(value: unknown): TurnDetection {
  if (value === null) return null;
  const { type = 'server_vad', eagerness, silence_duration_ms: silenceMs } = readObject('turn_detection', value);
  const textOf = (field: unknown): string => (typeof field === 'string' ? field : quote(field));
  if (readChoice('The type of turn_detection', textOf(type), ['server_vad', 'semantic_vad']) === 'semantic_vad') {
    const name = readChoice('eagerness', textOf(eagerness ?? 'auto'), Object.keys(EAGERNESS));
    return { type: 'semantic_vad', eagerness: name };
  }
  const wantedMs = readCount('silence_duration_ms', textOf(silenceMs ?? 500));
  return { type: 'server_vad', silence_duration_ms: nearestPauseMs(Math.max(wantedMs, TURN_PAUSE_MS)) };
}

export function turnSettingsOf(detection: TurnDetection): StreamSettings {
  if (detection?.type === 'semantic_vad') return { ...EAGERNESS[detection.eagerness], pauseMs: TURN_PAUSE_MS };
  const pauseMs = detection?.silence_duration_ms ?? DEFAULT_SETTINGS.pauseMs;
  return { pauseMs, turnThreshold: 1, maxTurnWaitMs: pauseMs };
}

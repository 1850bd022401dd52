import { SETTING_RANGES } from '../../engine/controller/settings.js';
import { oneOf, quote, StreamError } from '../contract/errors.js';

export function readChoice(name: string, text: string, choices: readonly string[]): string {
  if (choices.includes(text)) return text;
  throw new StreamError('invalid_option', `${name} must be ${oneOf(choices)}, not ${quote(text)}.`);
}

export function readSwitch(name: string, text: string): boolean {
  return readChoice(name, text, ['true', 'false']) === 'true';
}

export function readCount(name: string, text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new StreamError('invalid_option', `${name} must be a whole number, not ${quote(text)}.`);
}

/** Other services take pauses of any length. */
export function nearestPauseMs(wantedMs: number): number {
  const [least, greatest] = SETTING_RANGES.pauseMs;
  return Math.min(Math.max(Math.round(wantedMs), least), greatest);
}

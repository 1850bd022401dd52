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

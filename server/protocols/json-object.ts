/** Parsing runs on the thread that serves every stream. */
export const MAX_TEXT_LENGTH = 2 ** 20;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Undefined for a text that is too long, is not JSON or holds anything but an object. */
export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = text.length > MAX_TEXT_LENGTH ? undefined : JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Characters that act instead of showing: controls, line separators and overrides of the writing direction. */
export const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Keeps a file name, or a word from a server, from moving the cursor or breaking a line or a column. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\ufffd');
}

/** What may stand before the words of a line: a time, and who speaks. */

const CLOCK = String.raw`\d{1,3}:\d\d(?::\d\d)?(?:[.,]\d+)?`;
/** Without brackets, only one with seconds: a sentence may start with "10:30". */
const TIME = String.raw`(?:[[(]${CLOCK}(?:\s*[-–]+>?\s*${CLOCK})?[\])]|\d\d?:\d\d:\d\d(?:[.,]\d+)?(?=[\s:]|$))`;
const LEADING_TIME = new RegExp(String.raw`^${TIME}\s*`);
const NAME = String.raw`\p{L}[\p{L}\p{M}\p{N} .,'’#_&/-]{0,59}?`;
const DIRECTION = String.raw`\([^()]{1,80}\)|\[[^[\]]{1,80}\]`;
/** Markdown's stars may close before the colon or after it, and French has a space there. */
const LABEL = new RegExp(
  String.raw`^(?:>>\s*|-\s+)?(?:\*\*)?(${NAME})\s*(?:${TIME}|(${DIRECTION}))?(?:\*\*)?\s?[:：](?:\*\*)?(?:\s+|$)`,
  'u',
);
const MAX_NAME_WORDS = 5;
/** As in "Ludwig van Beethoven" and "Channel 1, speaker 2". */
const NAME_WORD = /^(?:[\p{Lu}\p{N}#&]|(?:van|von|de|der|del|da|di|la|le|of|the|and|speaker)$)/u;

export interface LineStart {
  readonly hasTime: boolean;
  /** What looks like a label. */
  readonly label?: { readonly name: string; readonly written: string };
  readonly rest: string;
}

export function readLineStart(line: string): LineStart {
  const untimed = line.replace(LEADING_TIME, '');
  const hasTime = untimed !== line;
  const [whole, name, direction] = LABEL.exec(untimed) ?? [];
  if (!whole || name.split(/ +/).length > MAX_NAME_WORDS) return { hasTime, rest: untimed };
  const rest = untimed.slice(whole.length).replace(LEADING_TIME, '');
  if (!direction) return { hasTime, label: { name, written: whole.trim() }, rest };
  return { hasTime, label: { name, written: `${name}:` }, rest: `${direction} ${rest}` };
}

/** One word, or several with capitals. "He said" is none. */
export function looksLikeName(name: string): boolean {
  const words = name.split(/ +/);
  return words.length === 1 || (words.every((word) => NAME_WORD.test(word)) && !/\p{L}{5}\. /u.test(name));
}

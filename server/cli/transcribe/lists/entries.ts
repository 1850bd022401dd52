/** What all forms of a list of boosts or phrases come to. */

export interface Entry {
  readonly phrase: string;
  readonly weight?: number;
  /** The text with its number, where that may be no weight after all. */
  readonly whole?: string;
}

const NUMBER = String.raw`[+-]?\d*[.,]?\d+`;
const IS_NUMBER = new RegExp(`^${NUMBER}(E[+-]\\d+)?$`);
const WEIGHTED = new RegExp(String.raw`^(.*\S)\s*[=\t:]\s*(${NUMBER})$`);
/** "At 10:30" and "John 3:16" have no weight. */
const TIME_OR_VERSE = /\b\d+:\d+$/;

export function isNumber(text: string): boolean {
  return IS_NUMBER.test(text);
}

export function toWeight(text: string): number {
  return Number(text.replace(',', '.'));
}

/** "Term", "Term=3" or "Term:3". A phrase such as "x = 3" has a weight only where one `isExpected`. */
export function parseEntry(text: string, isExpected: boolean): Entry {
  const [, phrase, weight] = WEIGHTED.exec(text) ?? [];
  const isWeighted = phrase && !TIME_OR_VERSE.test(text) && (isExpected || !/[=:] /.test(text));
  if (!isWeighted) return { phrase: text };
  return { phrase, weight: toWeight(weight), ...(isExpected ? {} : { whole: text }) };
}

/** Among phrases, "yes:3, no:2" has weights. A lone "x=3" has none, and neither has "option:1, option:2". */
export function settleDoubts(entries: readonly Entry[]): Entry[] {
  const doubtfulCount = entries.filter(({ whole }) => whole).length;
  const areWeights = doubtfulCount > 1 && new Set(entries.map(({ phrase }) => phrase)).size === entries.length;
  return entries.map(({ whole, ...entry }) => (whole && !areWeights ? { phrase: whole } : entry));
}

/** Items in a row, in which a number after a term is its weight if weights are expected: "Kubernetes,3,Helm". */
export function parseItems(items: readonly string[], expectsWeights: boolean, greatestWeight: number): Entry[] {
  const entries: Entry[] = [];
  for (const item of items.filter((text) => text !== '')) {
    const last = entries.at(-1);
    const isWeight = expectsWeights && isNumber(item) && toWeight(item) <= greatestWeight;
    if (isWeight && last && last.weight === undefined && !isNumber(last.phrase)) {
      entries[entries.length - 1] = { ...last, weight: toWeight(item) };
    } else entries.push(parseEntry(item, expectsWeights));
  }
  return entries;
}

/** Reads written text aloud in every way that a person might. It shares no code with the grammar that it checks. */
import { toCardinal, toOrdinal } from 'n2words/en-US';

const VALUES = new Map<string, bigint>([['a', 1n]]);
const ORDINALS = new Map<string, string>();
for (const value of [...Array(100).keys(), 1e2, 1e3, 1e6, 1e9, 1e12, 1e15, 1e18].map(BigInt)) {
  const name = toCardinal(value).replace(/^one /, '');
  VALUES.set(name, value);
  if (value > 0) ORDINALS.set(toOrdinal(value).replace(/^one /, ''), name);
}

const SIGNS: Record<string, string[]> = {
  '.': ['', 'point', 'dot'],
  '-': ['', 'dash', 'hyphen', 'minus', 'negative'],
  '/': ['', 'slash', 'forward slash'],
  ':': ['', 'colon'],
  '%': ['percent', 'per cent'],
  '+': ['plus'],
  '@': ['at'],
  _: ['underscore'],
  ',': [''],
  ' ': [''],
};
const CURRENCIES: Record<string, string> = { $: '((u s|us) )?dollars?', '€': 'euros?', '£': 'pounds?' };

/** The value of words that are one number: each part fills places that the part before it left empty. */
function numberOf(words: string[]): bigint | undefined {
  const values = words.map((word) => VALUES.get(word) ?? -1n);
  const scale = values.toSorted((a, b) => Number(b - a))[0] ?? -1n;
  if (scale < 100) {
    if (words.length === 1) return scale < 0 ? undefined : scale;
    const [tens, unit] = values;
    return words.length === 2 && tens >= 20 && tens % 10n === 0n && unit > 0 && unit < 10 ? tens + unit : undefined;
  }
  const place = values.lastIndexOf(scale);
  const after = words.slice(place + 1);
  const multiplier = numberOf(words.slice(0, place));
  const rest = after.length === 0 ? 0n : numberOf(after.slice(Number(after[0] === 'and')));
  return multiplier && rest !== undefined && rest < scale ? multiplier * scale + rest : undefined;
}

/** The characters that these words can stand for. */
function writingsOf(words: string[]): string[] {
  const [first, ...others] = words;
  const repeats = { double: 2, triple: 3 }[first];
  const repeated = repeats && others.length === 1 ? writingsOf(others).map((text) => text.repeat(repeats)) : [];
  const last = words[words.length - 1];
  const singular = last.replace(/ties$/, 'ty').replace(/^hundreds$/, 'hundred');
  const value = numberOf([...words.slice(0, -1), ORDINALS.get(last) ?? singular]);
  const endings = ORDINALS.has(last) ? ['st', 'nd', 'rd', 'th'] : [singular === last ? '' : 's'];
  const numbers = value === undefined ? [] : endings.map((ending) => value + ending);
  const plain =
    others.length > 0
      ? []
      : [
          first,
          ...({ am: ['a.m'], pm: ['p.m'], oh: ['0', 'o'], o: ['0'], mister: ['mr'], missus: ['mrs'] }[first] ?? []),
        ];
  return [...repeated, ...numbers, ...plain];
}

export function canBeReadAs(written: string, words: string[]): boolean {
  // A currency's sign is said after its amount, or before the cents.
  const text = written
    .toLowerCase()
    .replace(/(?<=\d),(?=\d{3})/g, '')
    .replace(/([$€£])(\d*(?:\.\d+)*(?: (?:hundred|thousand|\w+illion)\b)?)/g, '$2$1');
  const failed = new Set<string>();

  function reads(rest: string, index: number): boolean {
    if (rest === '') return index === words.length;
    const key = `${rest.length} ${index}`;
    if (failed.has(key)) return false;
    failed.add(key);
    // The first sum of a range may leave its currency to the second.
    if (/^([$€]) (and|to) [\d.]+( \w+)?\1/.test(rest) && reads(rest.slice(1), index)) return true;
    for (let end = index; end <= words.length; end++) {
      const said = words.slice(index, end);
      if (SIGNS[rest[0]]?.includes(said.join(' ')) && reads(rest.slice(1), end)) return true;
      if (
        rest[0] in CURRENCIES &&
        new RegExp(`^${CURRENCIES[rest[0]]}$`).test(said.join(' ')) &&
        reads(rest.slice(1), end)
      )
        return true;
      if (end === index) continue;
      if (readsChange(rest, said) && reads(rest.slice('.00$'.length), end)) return true;
      if (writingsOf(said).some((piece) => rest.startsWith(piece) && reads(rest.slice(piece.length), end))) return true;
    }
    return false;
  }
  if (reads(text, 0)) return true;
  // A layout's marks may fall within "double five" or "twenty one".
  failed.clear();
  return reads(text.replace(/(?<=\b\d{1,3})-(?=\d{2,4}\b)|(?<=\b\d{4}) (?=\d{4,6}\b)/g, ''), 0);
}

function readsChange(rest: string, said: string[]): boolean {
  const [, cents, sign] = /^\.(\d\d)([$€£])/.exec(rest) ?? [];
  const change =
    sign &&
    new RegExp(`^${CURRENCIES[sign]} (and )?(?<amount>.+?)(?<name> cents?| pence)?$`).exec(said.join(' '))?.groups;
  if (!change) return false;
  const words = change.amount.split(' ');
  return canBeReadAs(cents, words) || (change.name !== undefined && canBeReadAs(String(Number(cents)), words));
}

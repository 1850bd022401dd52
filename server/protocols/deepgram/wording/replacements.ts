import { unpunctuated } from '../../../../clients/output/written-words.js';
import { quote, StreamError } from '../../../contract/errors.js';
import type { Token } from './tokens.js';

/** Words with a longer pause between them are no phrase. */
const MAX_GAP_SECONDS = 1;

interface Rule {
  readonly keys: readonly string[];
  /** None, to delete. */
  readonly words: readonly string[];
}

export interface Search {
  /** The longest phrase that was found, with the place after its last token. */
  readonly found?: { readonly end: number; readonly words: readonly string[] };
  /** The tokens ran out in the middle of a phrase. */
  readonly isOpen: boolean;
}

/** The words of a text, without their case, their marks and the hyphens between them. */
function keysOf(text: string): string[] {
  const pieces = text
    .toLowerCase()
    .replaceAll('’', "'")
    .split(/\s+|(?<=\p{L})-(?=\p{L})/u);
  return pieces.map(unpunctuated).filter(Boolean);
}

/** "1984" is found by its digits, and as "nineteen eighty four". */
function readingsOf({ word, spoken }: Token): string[][] {
  return [keysOf(word), keysOf(spoken)].filter((keys) => keys.length > 0);
}

/** The place after the phrase that begins at `start`, or why there is none. */
function endOf({ keys }: Rule, tokens: readonly Token[], start: number): number | 'differs' | 'open' {
  let count = 0;
  for (let place = start; place < tokens.length; place++) {
    const [token, last] = [tokens[place], tokens[Math.max(start, place - 1)]];
    if (token.speaker !== last.speaker || token.start - last.end > MAX_GAP_SECONDS) return 'differs';
    if (token.isDropped) continue;
    const reading = readingsOf(token).find((own) => own.every((key, offset) => key === keys[count + offset]));
    if (!reading) return 'differs';
    count += reading.length;
    if (count === keys.length) return place + 1;
  }
  return 'open';
}

/** The values of `replace`: `FIND:NEW`, or `FIND` to delete. They find whole words, in any case. */
export class Replacements {
  readonly deletes: boolean = false;
  private readonly byFirstKey = new Map<string, Rule[]>();

  /** Throws a `StreamError`. */
  constructor(values: readonly string[]) {
    for (const value of values) {
      const [find, ...rest] = value.split(':');
      const rule = { keys: keysOf(find), words: rest.join(':').split(/\s+/).filter(Boolean) };
      const [first] = rule.keys;
      if (!first) throw new StreamError('invalid_option', `replace must be FIND:NEW or FIND, not ${quote(value)}.`);
      this.byFirstKey.set(first, [...(this.byFirstKey.get(first) ?? []), rule]);
      this.deletes ||= rule.words.length === 0;
    }
  }

  get isEmpty(): boolean {
    return this.byFirstKey.size === 0;
  }

  searchAt(tokens: readonly Token[], start: number): Search {
    if (this.isEmpty) return { isOpen: false };
    let found: Search['found'];
    let isOpen = false;
    for (const rule of readingsOf(tokens[start]).flatMap(([first]) => this.byFirstKey.get(first) ?? [])) {
      const end = endOf(rule, tokens, start);
      if (end === 'open') isOpen = true;
      else if (end !== 'differs' && end > (found?.end ?? start)) found = { end, words: rule.words };
    }
    return { found, isOpen };
  }
}

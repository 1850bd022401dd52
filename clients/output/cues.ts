/** Divides words into the cues of subtitles. */
import { breakBetween, type UtteranceWord } from './cue-breaks.js';

// What a viewer can read at a glance, and how long that takes.
const MAX_LINE_LENGTH = 42;
const MAX_CUE_SECONDS = 7;
const LEAST_CUE_SECONDS = 1;
const CHARACTERS_PER_SECOND = 20;

/** The division with the least sum of these is chosen. */
const COSTS = {
  cue: 8,
  /** For a full cue. It grows with the square of the length, which shares the words evenly. */
  fullness: 4,
  /** For a cue that the next one cuts short, and for one that holds parts of two utterances to avoid that. */
  tooShort: 200,
  twoUtterances: 60,
  /** For each second of the longest silence within a cue, during which its later words show early. */
  silence: 3,
  after: { sentence: 0, clause: 2, phrase: 4, word: 7, shortWord: 10, namePart: 16, leadingWord: 30, title: 400 },
};

export interface Cue {
  readonly start: number;
  readonly end: number;
  readonly lines: readonly string[];
  /** They are all of one speaker. */
  readonly words: readonly CueWord[];
}

export interface CueWord extends UtteranceWord {
  /** What stands before it, if it is the first of its cue. */
  readonly heading: string;
}

interface Lines {
  readonly lines: readonly string[];
  /** Whether they fit only with a break between a title and its name. */
  readonly partsTitle: boolean;
}

/** The best way to divide the words up to some place, through its last cue. */
interface Division {
  readonly cost: number;
  readonly first: number;
  readonly lines: readonly string[];
}

/** The cues of words that are all of one channel. */
export function divideIntoCues(words: readonly CueWord[]): Cue[] {
  const best: Division[] = [{ cost: 0, first: 0, lines: [] }];
  for (let end = 1; end <= words.length; end++) best.push(divideUpTo(words, end, best));
  const cues: Cue[] = [];
  for (let end = words.length; end > 0; end = best[end].first) {
    const { first, lines } = best[end];
    const { start } = words[first];
    const readingSeconds = Math.max(LEAST_CUE_SECONDS, lengthOf(lines.join(' ')) / CHARACTERS_PER_SECOND);
    const readEnd = Math.min(start + readingSeconds, words[end]?.start ?? Infinity);
    cues.push({ start, end: Math.max(words[end - 1].end, readEnd), lines, words: words.slice(first, end) });
  }
  return cues.reverse();
}

function divideUpTo(words: readonly CueWord[], end: number, best: readonly Division[]): Division {
  let chosen: Division = { cost: Infinity, first: end - 1, lines: [] };
  for (let first = end - 1; first >= 0; first--) {
    if (words[first].speaker !== words[end - 1].speaker) break;
    const own = words.slice(first, end);
    const { lines, partsTitle } = breakLines(own) ?? {};
    if (!lines || (own.length > 1 && words[end - 1].end - words[first].start > MAX_CUE_SECONDS)) break;
    const shownSeconds = (words[end]?.start ?? Infinity) - words[first].start;
    const cost =
      best[first].cost +
      COSTS.cue +
      COSTS.fullness * (lengthOf(lines.join(' ')) / (2 * MAX_LINE_LENGTH)) ** 2 +
      (shownSeconds < LEAST_CUE_SECONDS ? COSTS.tooShort : 0) +
      (partsTitle ? COSTS.after.title : 0) +
      COSTS.twoUtterances * own.slice(0, -1).filter(({ endsUtterance }) => endsUtterance).length +
      COSTS.silence * Math.max(0, ...own.slice(1).map(({ start }, index) => start - own[index].end)) +
      COSTS.after[breakBetween(words[end - 1], words[end])];
    if (cost < chosen.cost) chosen = { cost, first, lines };
  }
  return chosen;
}

/** One line or two, if the words fit. */
function breakLines(words: readonly CueWord[]): Lines | undefined {
  const { heading } = words[0];
  const texts = words.map(({ written }, index) => (index === 0 ? heading : '') + written.replace(/\n+/g, ' ').trim());
  const text = texts.join(' ');
  const total = lengthOf(text);
  if (total <= MAX_LINE_LENGTH || words.length === 1) return { lines: [text], partsTitle: false };
  let best: (Lines & { cost: number }) | undefined;
  for (let index = 1, length = lengthOf(texts[0]); index < words.length; length += 1 + lengthOf(texts[index++])) {
    const rest = total - length - 1;
    if (length > MAX_LINE_LENGTH || rest > MAX_LINE_LENGTH) continue;
    const kind = breakBetween(words[index - 1], words[index]);
    const cost = COSTS.after[kind] + (COSTS.cue * Math.abs(length - rest)) / MAX_LINE_LENGTH;
    const lines = [texts.slice(0, index).join(' '), texts.slice(index).join(' ')];
    if (!best || cost < best.cost) best = { cost, lines, partsTitle: kind === 'title' };
  }
  return best;
}

/** As a reader counts: accents and unseen characters take no room. React Native may have no `Intl.Segmenter`. */
function lengthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : (text.match(/[^\p{M}\p{Cf}]/gu)?.length ?? 0);
}

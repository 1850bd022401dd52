/** Changes a recognised text at random, and scores the times that alignment gives it. */
import type { Word } from '../../clients/messages.js';
import { type WrittenWord, writtenWords } from '../../clients/output/written-words.js';
import type { Alignment } from '../../server/index.js';
import { seededRandom } from '../random.js';

const CHANGED_SHARE = 0.1;
/** Of the changed words, so many are left out, and as many get another word after them. The rest are replaced. */
const DROPPED_SHARE = 0.15;
const PASSAGE_WORDS = 25;
const WORDS_PER_LINE = 12;
export const TOLERANCE_SECONDS = 0.1;

export interface EditedWord {
  readonly written: string;
  readonly kind: 'unchanged' | 'replaced' | 'inserted' | 'added';
  /** The recognised word that it is, or stands for. */
  readonly original?: WrittenWord;
}

export interface Edit {
  readonly text: string;
  readonly words: readonly EditedWord[];
  /** The passage that the text has lost. */
  readonly cut: readonly WrittenWord[];
}

export type Counts = ReturnType<typeof scoreEdit>;

/** New words are drawn from the text itself, which makes them easy to mistake. Neither passage keeps to sentences. */
export function editText(recognised: readonly Word[], seed: number): Edit {
  const random = seededRandom(7919 * (seed + 1));
  const originals = writtenWords(recognised).filter(({ written }) => /^\S*[\p{L}\p{N}]\S*$/u.test(written));
  const anyWord = (): string => originals[Math.floor(random() * originals.length)].word.split(' ')[0];
  const otherWord = (word: string): string =>
    Array.from({ length: 20 }, anyWord).find((each) => each !== word) ?? 'other';
  const size = Math.min(PASSAGE_WORDS, Math.floor(originals.length / 8));
  const [cutAt, addAt] = [0.1, 0.6].map((share) => Math.floor((share + 0.25 * random()) * originals.length));
  const words = originals.flatMap((original, index): EditedWord[] => {
    if (index >= cutAt && index < cutAt + size) return [];
    const added = Array.from({ length: index === addAt ? size : 0 }, () => ({
      written: anyWord(),
      kind: 'added' as const,
    }));
    const kept: EditedWord = { written: original.written, kind: 'unchanged', original };
    const draw = random() / CHANGED_SHARE;
    if (draw >= 1) return [...added, kept];
    if (draw < DROPPED_SHARE) return added;
    if (draw < 2 * DROPPED_SHARE) return [...added, kept, { written: anyWord(), kind: 'inserted' }];
    return [...added, { written: otherWord(original.word), kind: 'replaced', original }];
  });
  const text = words.map(({ written }, index) => written + ((index + 1) % WORDS_PER_LINE ? ' ' : '\n')).join('');
  return { text, words, cut: originals.slice(cutAt, cutAt + size) };
}

export function scoreEdit({ words, cut }: Edit, { words: aligned, mismatches }: Alignment) {
  const timed = writtenWords(aligned);
  if (timed.length !== words.length) throw new Error(`The text had ${words.length} words, and now ${timed.length}.`);
  const isNear = (index: number, edge: 'start' | 'end'): boolean =>
    Math.abs(timed[index][edge] - (words[index].original?.[edge] ?? Number.NaN)) <= TOLERANCE_SECONDS;
  const count = (kind: EditedWord['kind'], test = (_index: number) => true): number =>
    words.filter((word, index) => word.kind === kind && test(index)).length;
  const isRight = (index: number): boolean => isNear(index, 'start') && isNear(index, 'end');
  const hasNoTime = (index: number): boolean => timed[index].start === timed[index].end;
  const middle = cut[cut.length >> 1].start;
  const isCutFound = mismatches.some(
    ({ kind, start, end }) => kind === 'unwritten' && start <= middle && middle <= end,
  );
  const isAddedFound = 2 * count('added', hasNoTime) > count('added');
  const found = Number(isCutFound) + Number(isAddedFound);
  return {
    unchanged: count('unchanged'),
    rightStarts: count('unchanged', (index) => isNear(index, 'start')),
    right: count('unchanged', isRight),
    replaced: count('replaced'),
    rightReplaced: count('replaced', isRight),
    passages: 2,
    found,
    otherReports: mismatches.length - found,
  };
}

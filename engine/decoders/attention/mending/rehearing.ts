import type { DecodedWord } from '../../../decoding/n-best-graph.js';
import { formOf } from '../../../text/itn/forms.js';
import { capitalize } from '../../../text/tokenizer.js';
import { LEAD_IN_FRAMES } from '../frames.js';
import type { RescoringTuning } from '../tuning.js';

/** So many of one word in a row are a run. */
const LEAST_RUN = 3;
/** Bounds what a long run can cost. */
const MAX_REHEARD = 5;

/** Gives the words of a stretch that is heard by itself. */
export type HearAlone = (startFrame: number, endFrame: number) => readonly DecodedWord[];

/**
 * The window's encoder all but erases a sound that it hears again and again, and the decoder then writes some like word
 * over and over. So the words of a doubtful run are heard one by one, and vote on which word it is.
 * A doubtful odd word within a run is heard again too, and may join it.
 */
export function withRunsReheard(
  words: readonly DecodedWord[],
  hear: HearAlone,
  { sureRunConfidence }: Pick<RescoringTuning, 'sureRunConfidence'>,
): DecodedWord[] {
  const hearWord = (index: number): readonly DecodedWord[] => {
    const heard = hear(
      Math.max(words[index].startFrame - LEAD_IN_FRAMES, words[index - 1]?.endFrame ?? 0),
      Math.min(words[index].endFrame + LEAD_IN_FRAMES, words[index + 1]?.startFrame ?? Number.POSITIVE_INFINITY),
    );
    return heard.length === 1 ? heard : [];
  };
  const mendRun = (start: number, end: number): DecodedWord | undefined => {
    const isPlain = words.slice(start, end + 1).every(({ written }) => written !== '');
    // The decoder is sure of each repeat once it has written the first, so the least sure word speaks for the run.
    if (!isPlain || words.slice(start, end).every(({ confidence }) => confidence >= sureRunConfidence)) return;
    const count = Math.min(end - start, MAX_REHEARD);
    if (count >= LEAST_RUN) return majorityOf(Array.from({ length: count }, (_, at) => hearWord(start + at)).flat());
    const around = words[end]?.word;
    const isInRun = count === 1 && start > 1 && words.slice(start - 2, start).every(({ word }) => word === around);
    return isInRun ? hearWord(start).find(({ word }) => word === around) : undefined;
  };
  const mended: DecodedWord[] = [];
  while (mended.length < words.length) {
    const start = mended.length;
    let end = start + 1;
    while (words[end]?.word === words[start].word) end++;
    const better = mendRun(start, end);
    mended.push(
      ...words.slice(start, end).map((old) => (better && better.word !== old.word ? respelled(old, better) : old)),
    );
  }
  return mended;
}

/** The least sure of the votes for a word that has two or more, and more than half. */
function majorityOf(votes: DecodedWord[]): DecodedWord | undefined {
  const isMajority = ({ word }: DecodedWord): boolean =>
    2 * votes.filter((other) => other.word === word).length > Math.max(2, votes.length);
  return votes.sort((a, b) => a.confidence - b.confidence).find(isMajority);
}

function respelled(old: DecodedWord, { word, confidence }: DecodedWord): DecodedWord {
  const { opening, core, closing } = formOf(old);
  const written = opening + (/^\p{Lu}/u.test(core) ? capitalize(word) : word) + closing;
  return { ...old, word, written: written === word ? undefined : written, confidence };
}

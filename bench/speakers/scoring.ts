import type { Word } from '../../clients/index.js';
import { endsSentence, formOf } from '../../engine/text/itn/forms.js';
import type { TrueTurn } from './conversations.js';

export interface SpeakerErrors {
  /** Those that lie in the turns of exactly one speaker. */
  readonly words: number;
  readonly wrong: number;
  /** If every word went to the commonest speaker. */
  readonly baselineWrong: number;
}

/** Whose turns cover most of a word. Nobody's if it lies outside all turns, or if two speak at its middle. */
function trueSpeaker({ start, end }: Word, turns: readonly TrueTurn[]): string | undefined {
  const middle = (start + end) / 2;
  const speaking = new Set(
    turns.filter((turn) => turn.start <= middle && middle < turn.end).map((turn) => turn.speaker),
  );
  if (speaking.size > 1) return undefined;
  const overlap = (turn: TrueTurn): number => Math.min(end, turn.end) - Math.max(start, turn.start);
  return turns.filter((turn) => overlap(turn) > 0).sort((a, b) => overlap(b) - overlap(a))[0]?.speaker;
}

/** The most words that a one-to-one naming gets right. `counts` is by [label][true speaker]. */
function bestAgreement(counts: readonly (readonly number[])[]): number {
  // By the set of true speakers that have been given away.
  let best = new Map([[0, 0]]);
  for (const row of counts) {
    const next = new Map(best);
    for (const [taken, right] of best) {
      for (const [speaker, count] of row.entries()) {
        const more = taken | (1 << speaker);
        if (more !== taken) next.set(more, Math.max(next.get(more) ?? 0, right + count));
      }
    }
    best = next;
  }
  return Math.max(...best.values());
}

export function countSpeakerErrors(words: readonly Word[], turns: readonly TrueTurn[]): SpeakerErrors {
  const scored = words
    .map((word) => ({ label: word.speaker, truth: trueSpeaker(word, turns) }))
    .filter(({ truth }) => truth !== undefined);
  const speakers = [...new Set(scored.map(({ truth }) => truth))];
  const tally = (group: typeof scored): number[] =>
    speakers.map((speaker) => group.filter(({ truth }) => truth === speaker).length);
  const labels = [...new Set(scored.map(({ label }) => label))];
  const counts = labels.map((own) => tally(scored.filter(({ label }) => label === own)));
  return {
    words: scored.length,
    wrong: scored.length - bestAgreement(counts),
    baselineWrong: scored.length - Math.max(0, ...tally(scored)),
  };
}

/** The sentences of the `plain` words, and those of them whose `labelled` words have two speakers, with a mark at each change. */
export function findSplitSentences(
  plain: readonly Word[],
  labelled: readonly Word[],
): { count: number; split: string[] } {
  const sentences: string[][] = [[]];
  for (const [index, word] of plain.entries()) {
    const sentence = sentences[sentences.length - 1];
    if (sentence.length > 0 && labelled[index].speaker !== labelled[index - 1].speaker) sentence.push('|');
    sentence.push(word.word);
    if (endsSentence(formOf(word)) && index + 1 < plain.length) sentences.push([]);
  }
  return { count: sentences.length, split: sentences.filter((own) => own.includes('|')).map((own) => own.join(' ')) };
}

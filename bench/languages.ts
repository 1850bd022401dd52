/** Whether the language that was found is the one that was spoken. */
import { ENGLISH_CODE } from '../engine/text/languages.js';
import { joinRecordings } from './joining.js';
import { type Recording, SAMPLE_RATE } from './speech-sets.js';
import type { Hypothesis } from './systems/system.js';

export const CLIPS_PER_TURN = 3;

export interface Tally {
  right: number;
  of: number;
}

/** One stream, in which the sets take turns for as long as two of them have recordings left. */
export function switchLanguages(id: string, sets: readonly (readonly Recording[])[]): Recording {
  const parts: Recording[] = [];
  for (let first = 0; sets.filter(({ length }) => length > first).length > 1; first += CLIPS_PER_TURN) {
    for (const set of sets) parts.push(...set.slice(first, first + CLIPS_PER_TURN));
  }
  if (parts.length === 0) throw new Error('A stream that changes language needs two sets or more.');
  let end = 0;
  const stretches = parts.map(({ language = ENGLISH_CODE, samples }) => {
    end += samples.length / SAMPLE_RATE;
    return { language, end };
  });
  return {
    ...joinRecordings(id, parts),
    language: [...new Set(stretches.map((each) => each.language))].join(),
    stretches,
  };
}

/** A clip has the language of most of its words. An utterance should have the one that is spoken at its middle. */
export function tallyLanguages(
  recordings: readonly Recording[],
  hypotheses: readonly Hypothesis[],
): { clips: Tally; utterances: Tally } {
  const [clips, utterances] = [0, 1].map(() => ({ right: 0, of: 0 }));
  const count = (tally: Tally, isRight: boolean): void => {
    tally.of++;
    tally.right += Number(isRight);
  };
  for (const [index, { language = ENGLISH_CODE, stretches }] of recordings.entries()) {
    const found = hypotheses[index].utterances;
    if (!found) continue;
    const wordCounts = new Map<string | undefined, number>();
    for (const { language: own, words } of found) {
      const middle = (words[0].start + words[words.length - 1].end) / 2;
      count(utterances, own === (stretches?.find(({ end }) => end >= middle)?.language ?? language));
      wordCounts.set(own, (wordCounts.get(own) ?? 0) + words.length);
    }
    const [commonest] = [...wordCounts].sort((a, b) => b[1] - a[1]);
    if (!stretches) count(clips, commonest?.[0] === language);
  }
  return { clips, utterances };
}

import { textOf } from '../clients/output/written-words.js';
import { type Tally, tallyLanguages } from './languages.js';
import { type Recording, secondsOf } from './speech-sets.js';
import type { Hypothesis, Run, System } from './systems/system.js';
import { countWordErrors, type WordErrors } from './word-errors.js';
import { labelWords, rocArea } from './word-quality.js';

export function score(recordings: readonly Recording[], hypotheses: readonly Hypothesis[]) {
  const scored = recordings.map(({ id, text: reference, language }, index) => {
    const { text: hypothesis, words, utterances, warnings } = hypotheses[index];
    const written = words && textOf(words);
    const errors = countWordErrors(reference, hypothesis, language);
    const languagesFound = utterances?.map((utterance) => utterance.language);
    return { id, language, reference, hypothesis, ...errors, written, languagesFound, words, warnings };
  });
  const total = (field: keyof WordErrors): number => scored.reduce((sum, result) => sum + result[field], 0);
  return {
    errorPercent: (100 * (total('substitutions') + total('deletions') + total('insertions'))) / total('referenceWords'),
    referenceWords: total('referenceWords'),
    substitutions: total('substitutions'),
    deletions: total('deletions'),
    insertions: total('insertions'),
    confidenceArea: rocArea(scored.flatMap(({ reference, words, language }) => labelWords(reference, words, language))),
    rightLanguage: tallyLanguages(recordings, hypotheses),
    audioSeconds: secondsOf(recordings),
    recordings: scored,
  };
}

/** How one system did on one set. */
export type Result = ReturnType<typeof score> & { set: string; system: string; cpuSeconds: number };

/** A machine's speed drifts, so the systems take turns on `rounds` parts of the recordings. */
export async function measure(
  systems: readonly System[],
  set: string,
  recordings: readonly Recording[],
  rounds: number,
): Promise<Result[]> {
  const runs = systems.map((): Run[] => []);
  const partLength = Math.ceil(recordings.length / rounds);
  for (let first = 0; first < recordings.length; first += partLength) {
    const part = recordings.slice(first, first + partLength);
    for (const [index, system] of systems.entries()) runs[index].push(await system.run(part));
  }
  return runs.map((own, index) => {
    const hypotheses = own.flatMap((run) => run.hypotheses);
    const cpuSeconds = own.reduce((sum, run) => sum + run.cpuSeconds, 0);
    return { set, system: systems[index].name, cpuSeconds, ...score(recordings, hypotheses) };
  });
}

export const TABLE_HEAD = ['words', 'errors', 'sub', 'del', 'ins', 'ROC area', 'CPU s/s', 'of first'];

/** The last cell is the CPU time as a share of `first`'s. */
export function cellsOf(result: Result, first: Result): string[] {
  return [
    String(result.referenceWords),
    `${result.errorPercent.toFixed(2)}%`,
    ...[result.substitutions, result.deletions, result.insertions].map(String),
    result.confidenceArea?.toFixed(3) ?? '-',
    (result.cpuSeconds / result.audioSeconds).toFixed(4),
    (result.cpuSeconds / first.cpuSeconds).toFixed(3),
  ];
}

export const LANGUAGE_HEAD = ['clips in the right language', 'utterances'];

export function languageCellsOf({ rightLanguage: { clips, utterances } }: Result): string[] {
  const cell = ({ right, of }: Tally): string =>
    of > 0 ? `${right} of ${of}, ${((100 * right) / of).toFixed(1)}%` : '-';
  return [cell(clips), cell(utterances)];
}

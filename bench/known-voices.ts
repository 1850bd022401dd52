import type { Word } from '../clients/index.js';
import { StreamError, Transcriber } from '../server/index.js';
import { type Define, parseCount, parseList, printTable } from './command-line.js';
import { converse, type Person, peopleOf, shuffled } from './known-voices/casts.js';
import type { Conversation } from './speakers/conversations.js';
import { bytesOf, findSets, loadRecordings, type Recording, SAMPLE_RATE } from './speech-sets.js';
import { overTelephone } from './telephone.js';
import { PCM, wavOf } from './wav.js';

const CAST_SIZE = 4;
const SAMPLE_COUNT = 4;
/** Whether the samples, and the conversation, go through a telephone. */
const LINES: Record<string, [boolean, boolean]> = {
  neither: [false, false],
  both: [true, true],
  conversation: [false, true],
  samples: [true, false],
};

interface Flags {
  sets?: string[];
  telephone: string[];
  seed: number;
}

/** Those who are `known` have samples. Half of them speak, and half of those who speak are strangers. */
interface Trial {
  readonly conversation: Conversation;
  readonly known: readonly Person[];
}

/** What became of one word. Its `speaker` is undefined if that is a stranger. */
interface Verdict {
  readonly speaker?: Person;
  readonly named?: Person;
}

/** Each person of a cast is known once, and a stranger once. */
function planTrials(people: readonly Person[], seed: number): Trial[] {
  const order = shuffled(people, seed);
  const casts = Array.from({ length: Math.floor(order.length / CAST_SIZE) }, (_, index) =>
    order.slice(index * CAST_SIZE, (index + 1) * CAST_SIZE),
  );
  return casts.flatMap((cast, index) => {
    const conversation = converse(cast);
    const others = order.filter((person) => !cast.includes(person));
    return [0, 1].map((half) => {
      const present = cast.filter((_, place) => place % 2 === half);
      const absent = shuffled(others, seed + 2 * index + half + 1).slice(0, SAMPLE_COUNT - present.length);
      return { conversation, known: [...absent, ...present] };
    });
  });
}

async function fileOf(recording: Recording, isCall: boolean): Promise<Uint8Array> {
  const file = new Uint8Array(await wavOf(bytesOf(recording).slice(), SAMPLE_RATE, PCM).arrayBuffer());
  return isCall ? overTelephone(file) : file;
}

function judge(words: readonly Word[], { conversation, known }: Trial): Verdict[] {
  return words.flatMap(({ start, end, speaker = 0 }) => {
    const turn = conversation.turns.find((own) => own.start <= (start + end) / 2 && (start + end) / 2 < own.end);
    return turn ? { speaker: known.find(({ name }) => name === turn.speaker), named: known.at(speaker) } : [];
  });
}

/** The verdicts of the live labels and of the mended ones. There are none if a sample is refused. */
async function runTrial(transcriber: Transcriber, trial: Trial, line: string): Promise<[Verdict[], Verdict[]]> {
  const [areSamplesCalls, isCall] = LINES[line];
  const knownSpeakers = await Promise.all(trial.known.map(({ sample }) => fileOf(sample, areSamplesCalls)));
  const [live, mended]: Word[][] = [[], []];
  try {
    for await (const message of transcriber.stream(await fileOf(trial.conversation, isCall), { knownSpeakers })) {
      if (message.type === 'utterance') live.push(...message.words);
      if (message.type === 'mended') mended.push(...message.utterances.flatMap(({ words }) => words));
    }
  } catch (error) {
    if (!(error instanceof StreamError && error.code === 'invalid_audio')) throw error;
    console.log(`${trial.known.map(({ name }) => name)}: ${error.message}`);
  }
  return [judge(live, trial), judge(mended, trial)];
}

function sharesOf(verdicts: readonly Verdict[]): string[] {
  const percent = (isAmong: (verdict: Verdict) => unknown, isCounted: (verdict: Verdict) => unknown): string => {
    const all = verdicts.filter(isAmong);
    return all.length > 0 ? `${((100 * all.filter(isCounted).length) / all.length).toFixed(1)}%` : '';
  };
  const isFound = ({ speaker, named }: Verdict): boolean => named === speaker;
  const isMisnamed = ({ speaker, named }: Verdict): boolean => named !== undefined && named !== speaker;
  return [
    percent(({ speaker }) => speaker, isFound),
    percent(({ speaker }) => speaker?.isOtherChapter, isFound),
    percent(({ speaker }) => speaker, isMisnamed),
    percent(({ speaker }) => !speaker, isMisnamed),
  ];
}

async function run(root: string, flags: Flags): Promise<void> {
  const rows = [
    ['set', 'telephone', 'labels', 'words', 'found', 'from another chapter', 'misnamed', 'strangers named'],
  ];
  const sets = await findSets(root, flags.sets);
  const transcriber = await Transcriber.start({ quality: 'fast' });
  try {
    for (const set of sets) {
      const trials = planTrials(peopleOf(await loadRecordings(set)), flags.seed);
      for (const line of trials.length > 0 ? flags.telephone : []) {
        const results = await Promise.all(trials.map((trial) => runTrial(transcriber, trial, line)));
        for (const [kind, labels] of ['live', 'mended'].entries()) {
          const verdicts = results.flatMap((result) => result[kind]);
          rows.push([set.name, line, labels, `${verdicts.length}`, ...sharesOf(verdicts)]);
        }
      }
    }
  } finally {
    await transcriber.close();
  }
  printTable(rows, 3);
}

export const knownVoices: Define = (command) =>
  command
    .argument('<dir>', 'a set whose speakers have five recordings or more, or a folder of sets')
    .option('--sets <names>', 'only these sets, separated by commas', parseList())
    .option('--telephone <which>', 'what is brought to 8 kHz mu-law', parseList(Object.keys(LINES)), Object.keys(LINES))
    .option('--seed <n>', 'for the casts', parseCount, 1)
    .action(run);

import type { Command } from 'commander';
import type { Word } from '../clients/index.js';
import { Transcriber } from '../server/index.js';
import { FILE_BLOCK_MS } from '../server/recognition/file-blocks.js';
import { type Define, parseCount, printTable } from './command-line.js';
import { joinRecordings } from './joining.js';
import {
  bySpeaker,
  type Conversation,
  loadConversations,
  spliceCalls,
  spliceReaders,
} from './speakers/conversations.js';
import { countSpeakerErrors, findSplitSentences, type SpeakerErrors } from './speakers/scoring.js';
import { bytesOf, findSets, loadRecordings, type Recording } from './speech-sets.js';

const READER_COUNTS = [2, 3, 4, 5, 6];
const CROWD = 8;
const MAX_CALLS = 20;

interface Flags {
  conversations?: string[];
  readers?: string;
  calls?: string[];
  joined?: string;
  model?: string;
  splices: number;
  seed: number;
}

interface Labels {
  readonly live: readonly Word[];
  readonly mended: readonly Word[];
}

/** The blocks are a live stream's. Its results do not depend on the pace of the audio. */
async function label(transcriber: Transcriber, recording: Recording): Promise<Labels> {
  const [live, mended]: Word[][] = [[], []];
  for await (const message of transcriber.stream(bytesOf(recording), { encoding: 's16le', speakers: true })) {
    if (message.type === 'utterance') live.push(...message.words);
    if (message.type === 'mended') mended.push(...message.utterances.flatMap(({ words }) => words));
  }
  return { live, mended };
}

const countSpeakers = (spoken: readonly { speaker?: unknown }[]): number =>
  new Set(spoken.map(({ speaker }) => speaker)).size;

async function scoreRow(transcriber: Transcriber, name: string, group: readonly Conversation[]): Promise<string[]> {
  const labels = await Promise.all(group.map((conversation) => label(transcriber, conversation)));
  const [live, mended] = (['live', 'mended'] as const).map((kind) =>
    labels.map((own, index) => countSpeakerErrors(own[kind], group[index].turns)),
  );
  const total = (errors: SpeakerErrors[], field: keyof SpeakerErrors): number =>
    errors.reduce((sum, counts) => sum + counts[field], 0);
  const percent = (errors: SpeakerErrors[], field: keyof SpeakerErrors = 'wrong'): string =>
    `${((100 * total(errors, field)) / total(errors, 'words')).toFixed(1)}%`;
  const worst = live.reduce((a, b) => (b.wrong / b.words > a.wrong / a.words ? b : a));
  const rightCounts = (['live', 'mended'] as const).map((kind) => {
    const right = group.filter(({ turns }, index) => countSpeakers(labels[index][kind]) === countSpeakers(turns));
    return `${right.length} of ${group.length}`;
  });
  const shares = [percent(live), percent([worst]), percent(mended), percent(live, 'baselineWrong')];
  return [name, `${total(live, 'words')}`, ...shares, ...rightCounts];
}

async function scoreConversations(transcriber: Transcriber, flags: Flags): Promise<void> {
  const rows = [
    ['recordings', 'words', 'live', 'the worst', 'mended', 'commonest speaker', 'right count, live', 'mended'],
  ];
  for (const folder of flags.conversations ?? []) {
    const [set] = await findSets(folder);
    rows.push(await scoreRow(transcriber, set.name, await loadConversations(set)));
  }
  if (flags.readers) {
    const [set] = await findSets(flags.readers);
    const readers = bySpeaker(await loadRecordings(set));
    const splice = (count: number): Conversation[] =>
      Array.from({ length: flags.splices }, (_, index) =>
        spliceReaders(readers, count, flags.seed + 100 * index + count),
      );
    rows.push(await scoreRow(transcriber, '2 to 6 readers', READER_COUNTS.flatMap(splice)));
    if (readers.length >= CROWD) rows.push(await scoreRow(transcriber, `${CROWD} readers`, splice(CROWD)));
  }
  for (const folder of flags.calls ?? []) {
    const [set] = await findSets(folder);
    const calls = spliceCalls(await loadRecordings(set, { telephone: true }));
    const every = Math.ceil(calls.length / MAX_CALLS);
    const some = calls.filter((_, index) => (index + flags.seed) % every === 0);
    rows.push(await scoreRow(transcriber, `calls of ${set.name}`, some));
  }
  if (rows.length > 1) printTable(rows);
}

/** As a file is transcribed. Its sentences are those that it has without speakers, since a change of speaker ends one. */
async function scoreJoined(transcriber: Transcriber, folder: string): Promise<void> {
  const [set] = await findSets(folder);
  const audio = bytesOf(joinRecordings(set.name, await loadRecordings(set)));
  const [plain, labelled] = await Promise.all(
    [false, true].map((speakers) =>
      transcriber.transcribe(audio, { encoding: 's16le', blockMs: FILE_BLOCK_MS, speakers }),
    ),
  );
  const { count, split } = findSplitSentences(plain.words, labelled.words);
  printTable([
    ['joined', 'speakers', 'sentences', 'split between speakers'],
    [set.name, `${countSpeakers(labelled.words)}`, `${count}`, `${split.length}`],
  ]);
  for (const sentence of split) console.log(sentence);
}

async function run(flags: Flags, command: Command): Promise<void> {
  if (!(flags.conversations || flags.readers || flags.calls || flags.joined)) command.help({ error: true });
  const transcriber = await Transcriber.start({ model: flags.model });
  try {
    await scoreConversations(transcriber, flags);
    if (flags.joined) await scoreJoined(transcriber, flags.joined);
  } finally {
    await transcriber.close();
  }
}

export const speakers: Define = (command) =>
  command
    .option('--conversations <dir...>', 'sets whose recordings have .rttm files')
    .option('--readers <dir>', 'a set whose speakers are spliced into conversations')
    .option('--calls <dir...>', 'sets whose speakers take turns in pairs, over a telephone')
    .option('--joined <dir>', 'a set whose recordings are the parts of one conversation')
    .option('--model <name>', "a built-in model's name, or a bundle's path")
    .option('--splices <n>', 'how many for each count of readers', parseCount, 4)
    .option('--seed <n>', 'for the splices', parseCount, 1)
    .action(run);

import type { Command } from 'commander';
import type { Word } from '../clients/index.js';
import { Transcriber } from '../server/index.js';
import { type Define, parseCount, printTable } from './command-line.js';
import { bySpeaker, type Conversation, loadConversations, spliceReaders } from './speakers/conversations.js';
import { countSpeakerErrors, type SpeakerErrors } from './speakers/scoring.js';
import { bytesOf, findSets, loadRecordings, type Recording } from './speech-sets.js';

const READER_COUNTS = [2, 3, 4, 5, 6];
const CROWD = 8;

interface Flags {
  conversations?: string[];
  readers?: string;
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

const countSpeakers = (words: readonly Word[]): number => new Set(words.map(({ speaker }) => speaker)).size;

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
  const rightCounts = labels.filter(
    (own, index) => countSpeakers(own.live) === new Set(group[index].turns.map(({ speaker }) => speaker)).size,
  );
  const shares = [percent(live), percent([worst]), percent(mended), percent(live, 'baselineWrong')];
  return [name, `${total(live, 'words')}`, ...shares, `${rightCounts.length} of ${group.length}`];
}

async function scoreConversations(transcriber: Transcriber, flags: Flags): Promise<void> {
  const rows = [['recordings', 'words', 'live', 'the worst', 'mended', 'commonest speaker', 'right count, live']];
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
  printTable(rows);
}

async function run(flags: Flags, command: Command): Promise<void> {
  if (!(flags.conversations || flags.readers)) command.help({ error: true });
  const transcriber = await Transcriber.start();
  try {
    await scoreConversations(transcriber, flags);
  } finally {
    await transcriber.close();
  }
}

export const speakers: Define = (command) =>
  command
    .option('--conversations <dir...>', 'sets whose recordings have .rttm files')
    .option('--readers <dir>', 'a set whose speakers are spliced into conversations')
    .option('--splices <n>', 'how many for each count of readers', parseCount, 4)
    .option('--seed <n>', 'for the splices', parseCount, 1)
    .action(run);

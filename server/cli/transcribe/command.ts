import { Command, Option } from 'commander';
import { SETTING_RANGES } from '../../../engine/controller/settings.js';
import { namesVocabulary } from '../../../engine/vocabulary/request.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { READABLE_FORMATS } from '../../audio/decoder.js';
import { FILE_BLOCK_MS } from '../../recognition/file-blocks.js';
import { checkKinds, namesIn, REDACTION_KINDS, type RedactionKind } from '../../recognition/redaction/kinds.js';
import type { ServiceOptions, StreamOptions } from '../../recognition/service.js';
import { Transcriber } from '../../recognition/transcriber.js';
import { apiKeyFileFlag, type KeyFlags, readApiKeys } from '../api-key-flags.js';
import {
  audioFlags,
  blockFlag,
  chooseModel,
  flag,
  numberFlag,
  refuseServerFlags,
  serviceFlags,
  switchFlag,
  urlFlag,
  withOptions,
} from '../flags.js';
import { Batch, type Recogniser } from './batch.js';
import { chooseFormat, type FormatFlags, formatFlags, layoutOf } from './format-flags.js';
import { FORMATS } from './formats.js';
import { findInputs } from './inputs.js';
import { LiveWords } from './live-words.js';
import { dueOutputs, refuseOverwriting } from './output-paths.js';
import { ProgressBar } from './progress-bar.js';
import { STANDARD_INPUT } from './recordings.js';
import { RemoteTranscriber } from './remote.js';
import { inWholeLines, openSinks } from './sinks.js';
import { checkSamples, type KnownSpeaker, readSpeakerSamples, speakerFlag } from './speaker-flag.js';
import type { View } from './view.js';
import { explainRefusal, readVocabulary, type VocabularyFlags, vocabularyFlags } from './vocabulary-flags.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface Flags extends ServiceOptions, AudioFormat, VocabularyFlags, KeyFlags, FormatFlags {
  overwrite?: boolean;
  speaker?: KnownSpeaker[];
  speakers?: boolean;
  maxSpeakers?: number;
  mend: boolean;
  url?: URL;
  live?: boolean;
  dictation?: boolean;
  redact?: RedactionKind[];
  blockMs?: number;
}

/** The text of a microphone's pipe must show as it comes, and a bar would make it wait for its paragraph's end. */
function chooseView(files: readonly string[], isLive: boolean, showsText: boolean): View | undefined {
  if (isLive) return new LiveWords(process.stderr);
  const hasBar = process.stderr.isTTY && !(showsText && files.includes(STANDARD_INPUT));
  return hasBar ? new ProgressBar(process.stderr, files) : undefined;
}

/** Whichever of these values name files are inputs as well. */
function otherInputs({ boost, phrases, grammar, pronunciations, model, apiKeyFile, speaker }: Flags): string[] {
  const samples = speaker?.map(({ file }) => file);
  return [boost, phrases, grammar, pronunciations, model, apiKeyFile, samples].flatMap((values) => values ?? []);
}

async function readOptions(files: readonly string[], flags: Flags): Promise<StreamOptions> {
  const { quality, language, dictation, redact, maxSpeakers, live: isLive } = flags;
  const blockMs = flags.blockMs ?? (isLive ? undefined : FILE_BLOCK_MS);
  const pace = isLive ? 'live' : files.includes(STANDARD_INPUT) ? undefined : 'upload';
  const isAsked = flags.speakers || flags.speaker || maxSpeakers !== undefined;
  if (isAsked && flags.speakerNames && flags.multichannel) {
    throw new Error(
      `With --multichannel, --speaker-names names the channels. Drop either that or ${flags.speaker ? '--speaker' : '--speakers'}.`,
    );
  }
  const hasSpeakers = isAsked || (flags.speakerNames !== undefined && !flags.multichannel);
  const knownSpeakers = flags.speaker && (await readSpeakerSamples(flags.speaker));
  const voices = hasSpeakers && { speakers: true, knownSpeakers, maxSpeakers, mend: flags.mend && pace === 'upload' };
  // An upload has no previews anyway, and an older server warns of what it does not know.
  const previews = pace === undefined ? false : undefined;
  return { quality, language, dictation, redact, previews, blockMs, pace, ...voices, ...(await readVocabulary(flags)) };
}

/** The process then dies of the signal, as its shell expects. */
function keepWorkOnSignals(batch: Batch): void {
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => {
      batch.interrupt();
      process.stdout.write('', () => process.kill(process.pid, signal));
    });
  }
}

async function transcribe(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { url, language, workers, clusters, kernels, live: isLive = false } = flags;
  const { encoding, sampleRate, channels, channel, multichannel } = flags;
  if (url) refuseServerFlags(command);
  const model = url ? undefined : chooseModel(flags);
  const inputs = findInputs(paths, encoding !== undefined);
  const format = chooseFormat(flags, command);
  const { due, outputs, mayReplace } = dueOutputs(inputs, format, flags);
  const files = due.map(({ file }) => file);
  if (files.length === 0) return;
  refuseOverwriting(outputs, [...inputs.map(({ file }) => file), ...otherInputs(flags)]);
  const options = await readOptions(files, flags);
  const showsText = format === FORMATS.text && outputs[0] === undefined && process.stdout.isTTY === true;
  const view = chooseView(files, isLive, showsText);
  const sinks = openSinks(outputs, mayReplace).map((sink) => (view && showsText ? inWholeLines(sink, view) : sink));
  const recogniser: Recogniser = url
    ? new RemoteTranscriber(url, (await readApiKeys(flags))[0], multichannel)
    : await Transcriber.start({ model, language, workers, clusters, kernels });
  try {
    if (flags.speaker) await checkSamples(recogniser, flags.speaker, options);
    const batch = new Batch({
      files,
      sinks,
      audioFormat: { encoding, sampleRate, channels, channel, multichannel },
      recogniser,
      format,
      layout: layoutOf(
        flags,
        flags.speaker?.map(({ name }) => name),
      ),
      options,
      explainVocabulary: namesVocabulary(options) ? (fault) => explainRefusal(flags, fault) : undefined,
      isLive,
      view,
    });
    keepWorkOnSignals(batch);
    await batch.run();
  } finally {
    // After a failure, a pipe that stays open would keep the process alive.
    if (files.includes(STANDARD_INPUT)) process.stdin.destroy();
    await recogniser.close?.();
  }
}

export function transcribeCommand(): Command {
  const options = [
    ...audioFlags(),
    switchFlag('--multichannel', 'recognise each channel by itself').conflicts('channel'),
    ...vocabularyFlags(),
    switchFlag('--dictation', 'write "comma", "new line" and the like as marks'),
    flag('--redact <kinds>', `hide numbers: one or more of ${REDACTION_KINDS.join(', ')}`).argParser(
      (text, earlier: RedactionKind[] = []) => [...earlier, ...checkKinds(namesIn([text]))],
    ),
    ...formatFlags(),
    flag('-o, --output <path>', 'write to this file, or to one file for each recording in this folder'),
    switchFlag('--overwrite', 'do not skip a recording whose own output file exists'),
    switchFlag('--speakers', 'say who speaks'),
    numberFlag('--max-speakers <n>', 'the same, with so many at most', ...SETTING_RANGES.maxSpeakers),
    speakerFlag(),
    new Option('--no-mend', "print the speakers as they are first guessed, without waiting for the file's end"),
    ...serviceFlags(),
    blockFlag('a file'),
    urlFlag('use this server, such as ws://127.0.0.1:8080'),
    flag('--api-key <key>', "that server's key"),
    apiKeyFileFlag('the same, from the first line of this file'),
    switchFlag('--live', 'send at the pace of speech, in blocks of 3 s, and show the words as they come'),
  ];
  return withOptions(new Command('transcribe'), options)
    .description('recognise recordings, in this process or through a server')
    .argument('<file...>', `${READABLE_FORMATS}, or a folder of such; ${STANDARD_INPUT} is standard input`)
    .action(transcribe);
}

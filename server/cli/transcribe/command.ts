import { Command } from 'commander';
import type { AudioFormat } from '../../audio/audio-input.js';
import { READABLE_FORMATS } from '../../audio/decoder.js';
import { FILE_BLOCK_MS } from '../../recognition/file-blocks.js';
import type { OpeningOptions } from '../../recognition/recognition.js';
import type { ServiceOptions } from '../../recognition/service.js';
import { Transcriber } from '../../recognition/transcriber.js';
import { apiKeyFileFlag, type KeyFlags, readApiKeys } from '../api-key-flags.js';
import {
  blockFlag,
  clustersFlag,
  flag,
  kernelsFlag,
  modelFlag,
  qualityFlag,
  refuseServerFlags,
  switchFlag,
  urlFlag,
  workersFlag,
} from '../flags.js';
import { addAudioFlags, audioFormatOf } from './audio-flags.js';
import { type Recogniser, transcribeFiles } from './batch.js';
import { FORMATS } from './formats.js';
import { LiveWords } from './live-words.js';
import { ProgressBar } from './progress-bar.js';
import { STANDARD_INPUT } from './recordings.js';
import { RemoteTranscriber } from './remote.js';
import type { View } from './view.js';
import { addVocabularyFlags, readVocabulary, type VocabularyFlags } from './vocabulary-flags.js';

interface Flags extends ServiceOptions, AudioFormat, VocabularyFlags, KeyFlags {
  format: string;
  url?: URL;
  live?: boolean;
  blockMs?: number;
}

function checkUsage(files: readonly string[], flags: Flags, command: Command): void {
  if (FORMATS[flags.format].takesOneFile && files.length > 1) {
    throw new Error(`--format ${flags.format} takes one file at a time, as each needs subtitles of its own.`);
  }
  if (flags.url) refuseServerFlags(command);
}

function chooseView(files: readonly string[], isLive: boolean): View | undefined {
  if (isLive) return new LiveWords(process.stderr);
  return process.stderr.isTTY ? new ProgressBar(process.stderr, files) : undefined;
}

async function transcribe(files: string[], flags: Flags, command: Command): Promise<void> {
  checkUsage(files, flags, command);
  const { url, model, workers, clusters, kernels, quality, live: isLive = false } = flags;
  const blockMs = flags.blockMs ?? (isLive ? undefined : FILE_BLOCK_MS);
  const pace = isLive ? 'live' : files.includes(STANDARD_INPUT) ? undefined : 'upload';
  const options: OpeningOptions = { quality, blockMs, pace, ...(await readVocabulary(flags)) };
  const recogniser: Recogniser = url
    ? new RemoteTranscriber(url, (await readApiKeys(flags))[0])
    : await Transcriber.start({ model, workers, clusters, kernels });
  try {
    const view = chooseView(files, isLive);
    await transcribeFiles({
      files,
      audioFormat: audioFormatOf(flags),
      recogniser,
      format: FORMATS[flags.format],
      options,
      isLive,
      view,
    });
  } finally {
    // After a failure, a pipe that stays open would keep the process alive.
    if (files.includes(STANDARD_INPUT)) process.stdin.destroy();
    await recogniser.close?.();
  }
}

export function transcribeCommand(): Command {
  return addVocabularyFlags(addAudioFlags(new Command('transcribe')))
    .description('recognise recordings, in this process or through a server')
    .argument('<file...>', `${READABLE_FORMATS}; ${STANDARD_INPUT} is standard input`)
    .addOption(flag('--format <format>', 'what to print').choices(Object.keys(FORMATS)).default('text'))
    .addOption(modelFlag())
    .addOption(qualityFlag())
    .addOption(blockFlag('a file'))
    .addOption(workersFlag())
    .addOption(clustersFlag())
    .addOption(kernelsFlag())
    .addOption(urlFlag('use this server, such as ws://127.0.0.1:8080'))
    .addOption(flag('--api-key <key>', "that server's key"))
    .addOption(apiKeyFileFlag('the same, from the first line of this file'))
    .addOption(switchFlag('--live', 'send at the pace of speech, and show the words as they appear and settle'))
    .action(transcribe);
}

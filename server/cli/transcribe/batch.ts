import type { ServerMessage } from '../../../clients/messages.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { collectTranscript, type Transcript } from '../../output/transcript.js';
import type { OpeningOptions } from '../../recognition/recognition.js';
import type { StreamOptions } from '../../recognition/service.js';
import { complain, describeError } from '../terminal.js';
import type { Format } from './formats.js';
import { openAtRealTimePace, openRecording } from './recordings.js';
import type { View } from './view.js';
import { describeReport } from './vocabulary-flags.js';

/** In this process or behind a URL. */
export interface Recogniser {
  readonly workers: number;
  stream(audio: AsyncIterable<Uint8Array>, options: StreamOptions): AsyncIterable<ServerMessage>;
  close?(): Promise<void>;
}

export interface Batch {
  readonly files: readonly string[];
  readonly audioFormat: AudioFormat;
  readonly recogniser: Recogniser;
  readonly format: Format;
  readonly options: OpeningOptions;
  readonly isLive: boolean;
  readonly view?: View;
}

async function recognise(
  { files, audioFormat, recogniser, options, isLive, view }: Batch,
  index: number,
): Promise<Transcript> {
  const warnings: Transcript['warnings'] = [];
  const { audio, format } = isLive
    ? await openAtRealTimePace(files[index], audioFormat, (code, message) => warnings.push({ code, message }))
    : openRecording(files[index], audioFormat);
  const messages = recogniser.stream(audio, { ...format, ...options });
  const transcript = await collectTranscript(messages, (message) => view?.update(index, message));
  return { ...transcript, warnings: [...warnings, ...transcript.warnings] };
}

/** `told` keeps what is said of the vocabulary from being repeated for each file. */
function print(
  { files, format, view }: Batch,
  index: number,
  outcome: PromiseSettledResult<Transcript>,
  told: Set<string>,
): void {
  const file = files[index];
  view?.clear();
  if (outcome.status === 'rejected') {
    complain(`${file}: ${describeError(outcome.reason)}`);
    process.exitCode = 1;
    return;
  }
  for (const line of describeReport(outcome.value.vocabulary)) {
    if (!told.has(line)) complain(line);
    told.add(line);
  }
  for (const { message } of outcome.value.warnings) complain(`${file}: warning: ${message}`);
  process.stdout.write(format.render(outcome.value, file, files.length > 1));
}

/** Works on several files at once and prints them in order. One that fails sets the exit code and stops no other. */
export async function transcribeFiles(batch: Batch): Promise<void> {
  const waiting = batch.files.keys();
  const unprinted = new Map<number, PromiseSettledResult<Transcript>>();
  const told = new Set<string>();
  let printedCount = 0;

  async function work(): Promise<void> {
    for (const index of waiting) {
      const [outcome] = await Promise.allSettled([recognise(batch, index)]);
      batch.view?.finish(index);
      unprinted.set(index, outcome);
      for (let next = unprinted.get(printedCount); next; next = unprinted.get(printedCount)) {
        print(batch, printedCount, next, told);
        unprinted.delete(printedCount++);
      }
    }
  }
  await Promise.all(Array.from({ length: batch.isLive ? 1 : batch.recogniser.workers }, work));
}

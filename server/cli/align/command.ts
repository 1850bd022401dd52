import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Command } from 'commander';
import { readText } from '../../../engine/alignment/read-text.js';
import type { Script } from '../../../engine/alignment/script.js';
import { ANY_LANGUAGE, resolveLanguage } from '../../../engine/text/languages.js';
import { Aligner, type AlignerOptions } from '../../alignment/aligner.js';
import type { Alignment } from '../../alignment/alignment.js';
import type { AudioFormat } from '../../audio/audio-input.js';
import { READABLE_FORMATS } from '../../audio/decoder.js';
import { audioFlags, chooseModel, flag, numberFlag, serviceFlags, switchFlag, withOptions } from '../flags.js';
import { complain, describeError, warn } from '../terminal.js';
import { chooseFormat, type FormatFlags, formatFlags, layoutOf } from '../transcribe/format-flags.js';
import { render } from '../transcribe/formats.js';
import { findInputs, isRecording, statOf } from '../transcribe/inputs.js';
import { inUtf8 } from '../transcribe/lists/code-pages.js';
import { dueOutputs, refuseOverwriting } from '../transcribe/output-paths.js';
import { ProgressBar } from '../transcribe/progress-bar.js';
import { openRecording, STANDARD_INPUT } from '../transcribe/recordings.js';
import { openSinks } from '../transcribe/sinks.js';
import { describeMismatch } from './report.js';

/** Some days of speech. */
const MAX_TEXT_BYTES = 8 * 2 ** 20;

const ANY_BLOCK = { type: 'block', index: 0, latencyMs: 0, queueMs: 0, forwardMs: 0, backwardMs: 0 } as const;

interface Flags extends AlignerOptions, AudioFormat, FormatFlags {
  overwrite?: boolean;
}

function nameOf(path: string): string {
  return path === STANDARD_INPUT ? 'Standard input' : path;
}

function checkArguments(audio: string, text: string): void {
  if (audio === STANDARD_INPUT && text === STANDARD_INPUT)
    throw new Error('Only one of the two can be standard input.');
  if (isRecording(text)) throw new Error(`${text} is a recording. Give the recording first, and then its text.`);
  const folder = [audio, text].find((path) => path !== STANDARD_INPUT && statOf(path)?.isDirectory());
  if (folder) throw new Error(`${folder} is a folder. Give one recording and its text.`);
}

async function readTextFile(path: string, language = ANY_LANGUAGE): Promise<Script> {
  const name = nameOf(path);
  if ((statOf(path)?.size ?? 0) > MAX_TEXT_BYTES) throw new Error(`${name} is too long for a text: it may have 8 MB.`);
  const bytes = path === STANDARD_INPUT ? await buffer(process.stdin) : await readFile(path);
  return readText(inUtf8({ name, bytes }, resolveLanguage(language), warn), warn);
}

async function alignFile(aligner: Aligner, file: string, script: Script, flags: Flags): Promise<Alignment> {
  const bar = process.stderr.isTTY ? new ProgressBar(process.stderr, [file]) : undefined;
  try {
    bar?.update(0, { type: 'ready', session: '' });
    const onProgress = (audioEnd: number): void => bar?.update(0, { ...ANY_BLOCK, audioEnd });
    return await aligner.align(openRecording(file, flags).audio, script, { ...flags, onProgress });
  } catch (error) {
    throw new Error(`${nameOf(file)}: ${describeError(error)}`);
  } finally {
    bar?.clear();
    if (file === STANDARD_INPUT) process.stdin.destroy();
  }
}

async function align(audio: string, text: string, flags: Flags, command: Command): Promise<void> {
  checkArguments(audio, text);
  const model = chooseModel(flags);
  const format = chooseFormat(flags, command);
  const { outputs, mayReplace } = dueOutputs(findInputs([audio], false), format, flags);
  if (outputs.length === 0) return;
  refuseOverwriting(outputs, [audio, text, ...(model ? [model] : [])]);
  const script = await readTextFile(text, flags.language);
  const [sink] = openSinks(outputs, mayReplace);
  const result = await alignFile(await Aligner.start({ ...flags, model }), audio, script, flags);

  const { timestamps = script.hasTimes, speakerNames: given } = flags;
  const speakerNames = result.speakerNames?.map((name, speaker) => given?.[speaker] || name);
  sink.write(render(format.open(audio, false, { ...layoutOf(flags), timestamps, speakerNames }), result));
  sink.release(true);
  for (const { message } of result.warnings) complain(`${nameOf(audio)}: warning: ${message}`);
  for (const mismatch of result.mismatches) complain(`${nameOf(text)}: ${describeMismatch(mismatch)}`);
}

export function alignCommand(): Command {
  const options = [
    ...audioFlags(),
    ...formatFlags(),
    flag('-o, --output <path>', 'write to this file, or into this folder'),
    switchFlag('--overwrite', "do not skip the recording if its file in --output's folder exists"),
    ...serviceFlags().filter((option) => !['workers', 'clusters'].includes(option.name())),
    numberFlag('--workers <n>', 'at most so many threads recognise; align takes only one', 1, 256),
  ];
  return withOptions(new Command('align'), options)
    .description('give a corrected transcript or a script its word times')
    .argument('<audio>', `${READABLE_FORMATS}; ${STANDARD_INPUT} is standard input`)
    .argument('<text>', 'plain text, SRT or WebVTT')
    .action(align);
}

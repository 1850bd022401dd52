import { type Command, InvalidArgumentError, Option } from 'commander';
import { KERNEL_CHOICES } from '../../cluster-runtime/kernel-choice.js';
import { MAX_CLUSTERS } from '../../cluster-runtime/runtime.js';
import { PARAKEET } from '../../cluster-runtime/startup/hub-models.js';
import { QUALITIES } from '../../engine/decoders/qualities.js';
import { ENGLISH_CODE, resolveLanguage } from '../../engine/text/languages.js';
import { RAW_ENCODINGS } from '../audio/audio-input.js';
import { LAYOUT_RANGES, MAX_CHANNELS } from '../audio/decoder.js';
import { FILE_BLOCK_MS, FILE_BLOCK_RANGE } from '../recognition/file-blocks.js';
import type { ServiceOptions } from '../recognition/service.js';
import { parseStreamUrl } from './transcribe/remote.js';

/** An option with its variable: `--max-sessions` can also be given as BACKPASS_MAX_SESSIONS. */
export function flag(syntax: string, help: string): Option {
  const option = new Option(syntax, help);
  return option.env(`BACKPASS_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

/** A flag with no value. Commander takes any value of a variable as true, so one that says no is dropped. */
export function switchFlag(syntax: string, help: string): Option {
  const option = flag(syntax, help);
  const variable = option.envVar ?? '';
  if (/^(0|false|no|off)$/i.test(process.env[variable] ?? '')) delete process.env[variable];
  return option;
}

export function urlFlag(help: string): Option {
  return flag('--url <url>', help).argParser((text) => {
    const url = parseStreamUrl(text);
    if (url) return url;
    throw new InvalidArgumentError('It must be like ws://127.0.0.1:8080.');
  });
}

/** For a command with `--url`. From the environment these may be meant for a server in the same shell, so they pass. */
export function refuseServerFlags(command: Command): void {
  const given = ['model', 'workers', 'clusters', 'kernels'].find(
    (name) => command.getOptionValueSource(name) === 'cli',
  );
  if (given) throw new Error(`--${given} is the server's to choose. Drop either that or --url.`);
}

export function numberFlag(syntax: string, help: string, least: number, greatest: number): Option {
  return flag(syntax, help).argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= greatest) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${greatest}.`);
  });
}

/** For every command that reads recordings. */
export function audioFlags(): Option[] {
  return [
    flag('--encoding <encoding>', 'for files of raw samples, which have no header').choices(RAW_ENCODINGS),
    numberFlag('--sample-rate <hertz>', 'of raw samples; 16000 by default', ...LAYOUT_RANGES.sampleRate),
    numberFlag('--channels <n>', 'of raw samples; 1 by default', ...LAYOUT_RANGES.channels),
    numberFlag('--channel <n>', 'only this channel, counted from 0, and not the mix', 0, MAX_CHANNELS - 1),
  ];
}

/** For every command that can start workers. */
export function serviceFlags(): Option[] {
  const modelHelp =
    'neural (the default); parakeet, which is more accurate and is downloaded at its first use; sphinx; ' +
    'or a bundle from "model build"';
  const workersHelp = "threads that recognise; by default one for each core, up to 8 and to a container's CPU limit";
  const clustersHelp =
    `groups of workers, up to ${MAX_CLUSTERS}, each of which owns a shard of the lexical trees; ` +
    'by default the square root of --workers, rounded down';
  const kernelsHelp =
    'what computes, with the same results: by default native code where it can run, and otherwise WebAssembly';
  const qualityHelp = "by default best, or the server's; each later one spends less CPU time, and makes more errors";
  const languageHelp =
    'such as de or pt-BR, a list such as de,en, or auto; any but English selects --model parakeet, ' +
    'which by default finds the language of a file, and takes a live stream for English';
  return [
    flag('--model <name|path>', modelHelp),
    numberFlag('--workers <n>', workersHelp, 1, 256),
    numberFlag('--clusters <n>', clustersHelp, 1, MAX_CLUSTERS),
    flag('--kernels <choice>', kernelsHelp).choices(KERNEL_CHOICES),
    flag('--quality <quality>', qualityHelp).choices(QUALITIES),
    flag('--language <tag>', languageHelp),
  ];
}

/** Without `--model`, another language than English selects the model that has it. Throws if none does. */
export function chooseModel({ model, language }: Pick<ServiceOptions, 'model' | 'language'>): string | undefined {
  if (model !== undefined || language === undefined) return model;
  return resolveLanguage(language) === ENGLISH_CODE ? undefined : PARAKEET.name;
}

/** BACKPASS_NO_PREVIEWS does the same. */
export function noPreviewsFlag(): Option {
  return switchFlag('--no-previews', 'do not spend idle CPU time on better provisional words');
}

export function blockFlag(recording: string): Option {
  const range = `${FILE_BLOCK_RANGE.join(' to ')} and by default ${FILE_BLOCK_MS}`;
  const help = `take ${recording} in blocks of this length, ${range}; short ones cost more CPU time`;
  return numberFlag('--block-ms <ms>', help, ...FILE_BLOCK_RANGE);
}

export function withOptions(command: Command, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option);
  return command;
}

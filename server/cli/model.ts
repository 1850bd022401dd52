import { parse, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import {
  bundlePath,
  compileSphinxFiles,
  loadBundle,
  readModelInfo,
  readSource,
  saveBundle,
} from '../../cluster-runtime/startup/model-files.js';
import { type Adapted, adaptBundle, DEFAULT_TEXT_WEIGHT } from '../../engine/adaptation/adapt.js';
import type { SourceFile } from '../../engine/model/sources.js';
import { flag } from './flags.js';
import { complain, printable } from './terminal.js';

interface BuildFlags {
  text?: string[];
  textWeight: number;
  model?: string;
  acoustic?: string;
  dictionary?: string;
  languageModel?: string;
  output: string;
  name?: string;
}

function printRow(label: string, value: string): void {
  console.log(label.padEnd(16) + printable(value));
}

async function printInfo(model?: string): Promise<void> {
  const info = await readModelInfo(model);
  const rows = {
    name: info.name,
    path: info.path,
    family: info.family,
    'format version': info.formatVersion,
    size: `${(info.bytes / 1e6).toFixed(1)} MB`,
    'sample rate': `${info.sampleRate} Hz`,
    'frame period': `${info.framePeriodMs} ms`,
    phones: info.phones,
    'tied states': info.tiedStates,
    words: info.words,
    pronunciations: info.pronunciations,
    'lexical trees': info.trees,
    bigrams: info.bigrams,
    trigrams: info.trigrams,
  };
  for (const [label, value] of Object.entries(rows)) printRow(label, String(value));
}

function textWeight(text: string): number {
  if (Number(text) >= 0.01 && Number(text) <= 0.99) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0.01 to 0.99.');
}

function warn(message: string): void {
  complain(`warning: ${message}`);
}

/** A Sphinx model from its files, or else the bundle that is to be adapted. */
async function readBase(flags: BuildFlags, name: string, command: Command): Promise<SourceFile> {
  const { acoustic, dictionary, languageModel, text, model } = flags;
  if (text && !acoustic && !languageModel) {
    return { name: bundlePath(model), bytes: await loadBundle(model, (size) => new Uint8Array(size)) };
  }
  if (acoustic && dictionary && languageModel) {
    if (command.getOptionValueSource('model') === 'cli') command.error('error: give --model or --acoustic, not both.');
    return {
      name,
      bytes: await compileSphinxFiles({ name, acousticFolder: acoustic, dictionary, languageModel }, warn),
    };
  }
  const needed = Object.entries({ acoustic, dictionary, 'language-model': languageModel });
  const missing = needed.flatMap(([option, value]) => (value ? [] : `--${option}`)).join(', ');
  return command.error(`error: give --text to adapt a model, or the rest of a Sphinx model's files: ${missing}.`);
}

/** The new words are lines of a dictionary, so that a wrong guess can be copied, put right and given back. */
function printAdaptation({ sentenceCount, spokenCount, newWords }: Adapted): void {
  printRow('text', `${spokenCount} words in ${sentenceCount} sentences`);
  printRow('new words', `${newWords.length}, of which ${newWords.filter(({ isGuessed }) => isGuessed).length} guessed`);
  for (const { word, pronunciations, isGuessed } of newWords.toSorted((a, b) => (a.word < b.word ? -1 : 1))) {
    for (const phones of pronunciations) console.log(printable(`  ${word} ${phones}${isGuessed ? ' # guessed' : ''}`));
  }
}

async function build(flags: BuildFlags, command: Command): Promise<void> {
  const { output, name = parse(output).name, text = [], textWeight: weight } = flags;
  const texts: SourceFile[] = [];
  for (const path of text) texts.push(await readSource(path));
  const model = await readBase(flags, name, command);
  const dictionary = flags.dictionary && !flags.acoustic ? await readSource(flags.dictionary) : undefined;
  const adapted = texts.length > 0 ? adaptBundle({ name, model, texts, dictionary, weight }, warn) : undefined;
  await saveBundle(adapted?.bundle ?? model.bytes, output);
  await printInfo(resolve(output));
  if (adapted) printAdaptation(adapted);
}

export function modelCommand(): Command {
  const model = new Command('model').description('build and inspect model bundles');
  model
    .command('build')
    .description('adapt a model to your own text, or compile a CMU Sphinx model into a bundle')
    .addOption(flag('--text <file...>', 'text like the speech to come: prose, or a phrase on each line'))
    .addOption(
      flag('--text-weight <share>', "the text's share of the language model")
        .argParser(textWeight)
        .default(DEFAULT_TEXT_WEIGHT),
    )
    .addOption(flag('--model <name|path>', 'the built-in model or the bundle to adapt'))
    .addOption(flag('--dictionary <file>', "pronunciations in the CMU format: a Sphinx model's, or your own words'"))
    .addOption(flag('--acoustic <dir>', "a Sphinx model's folder with mdef, means and variances"))
    .addOption(flag('--language-model <file>', 'its n-grams, in the ARPA or the Sphinx binary format'))
    .addOption(flag('--output <file>', 'where to write the bundle').makeOptionMandatory())
    .addOption(flag('--name <name>', "the model's name; by default the output's, without its extension"))
    .action(build);
  model
    .command('info')
    .description('verify a bundle and describe it')
    .argument('[name|path]', 'by default BACKPASS_MODEL, or else the default model')
    .action((name?: string) => printInfo(name ?? process.env.BACKPASS_MODEL));
  return model;
}

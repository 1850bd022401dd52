import { parse, resolve } from 'node:path';
import { Command } from 'commander';
import { buildSphinxBundle, readModelInfo } from '../../cluster-runtime/startup/model-files.js';
import { flag } from './flags.js';
import { complain, printable } from './terminal.js';

interface BuildFlags {
  acoustic: string;
  dictionary: string;
  languageModel: string;
  output: string;
  name?: string;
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
  for (const [label, value] of Object.entries(rows)) console.log(label.padEnd(16) + printable(String(value)));
}

async function build({ acoustic, dictionary, languageModel, output, name }: BuildFlags): Promise<void> {
  const sources = { name: name ?? parse(output).name, acousticFolder: acoustic, dictionary, languageModel };
  await buildSphinxBundle(sources, output, (message) => complain(`warning: ${message}`));
  await printInfo(resolve(output));
}

export function modelCommand(): Command {
  const model = new Command('model').description('build and inspect model bundles');
  model
    .command('build')
    .description('compile a CMU Sphinx model into a bundle')
    .addOption(flag('--acoustic <dir>', 'the folder with mdef, means and variances').makeOptionMandatory())
    .addOption(flag('--dictionary <file>', 'pronunciations, in the CMU format').makeOptionMandatory())
    .addOption(
      flag('--language-model <file>', 'n-grams, in the ARPA or the Sphinx binary format').makeOptionMandatory(),
    )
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

import { Command, InvalidArgumentError } from 'commander';
import { flag } from '../flags.js';
import { printInfo } from './info.js';
import { printList } from './list.js';
import { pullModel } from './pull.js';

const DEFAULT_TEXT_WEIGHT = 0.2;

function textWeight(text: string): number {
  if (Number(text) >= 0.01 && Number(text) <= 0.99) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0.01 to 0.99.');
}

export function modelCommand(): Command {
  const model = new Command('model').description('get, build and inspect models');
  model
    .command('build')
    .description('adapt a model to your own text, or compile a CMU Sphinx model into a bundle')
    .addOption(flag('--text <file...>', 'text like the speech to come: prose, or a phrase on each line'))
    .addOption(
      flag('--text-weight <share>', "the text's share of the language model, from 0.01 to 0.99")
        .argParser(textWeight)
        .default(DEFAULT_TEXT_WEIGHT),
    )
    .addOption(flag('--model <name|path>', 'the model to adapt: neural (the default), parakeet, sphinx or a bundle'))
    .addOption(flag('--dictionary <file>', "pronunciations in the CMU format: a Sphinx model's, or your own words'"))
    .addOption(flag('--acoustic <dir>', "a Sphinx model's folder with mdef, means and variances"))
    .addOption(flag('--language-model <file>', 'its n-grams, in the ARPA or the Sphinx binary format'))
    .addOption(flag('--output <file>', 'where to write the bundle').makeOptionMandatory())
    .addOption(flag('--name <name>', "the model's name; by default the output's, without its extension"))
    // Every command loads this file, and only this one needs the compiler.
    .action(async (flags, command) => (await import('./build.js')).build(flags, command));
  model
    .command('info')
    .description("verify a bundle's checksum, and print its family, format version, sizes and counts")
    .argument('[name|path]', 'by default BACKPASS_MODEL, or else the default model')
    .action((name?: string) => printInfo(name ?? process.env.BACKPASS_MODEL));
  model
    .command('pull')
    .description('download a model into the cache folder, which BACKPASS_CACHE moves, or verify the one that is there')
    .argument('<name>', 'parakeet')
    .addOption(flag('--from <folder>', "take the hub's files from this folder, with no network"))
    .action(pullModel);
  model.command('list').description('show the models that are built in or can be pulled').action(printList);
  return model;
}

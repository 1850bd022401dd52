import { parse, resolve } from 'node:path';
import type { Command } from 'commander';
import { PARAKEET } from '../../../cluster-runtime/startup/hub-models.js';
import { bundlePath, loadBundle, partsOf, pullIfAbsent } from '../../../cluster-runtime/startup/model-files.js';
import { readFolder, readSource } from '../../../cluster-runtime/startup/source-files.js';
import { type Adapted, adaptBundle } from '../../../engine/compiler/adaptation/adapt.js';
import { compileSphinxBundle } from '../../../engine/compiler/sphinx/bundle.js';
import type { SourceFile } from '../../../engine/text/source-file.js';
import { outputInNewFolder } from '../output-file.js';
import { printable, warn } from '../terminal.js';
import { refuseOverwriting } from '../transcribe/output-paths.js';
import { printInfo, printRow } from './info.js';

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

interface Base extends SourceFile {
  readonly servedWith?: string;
}

/** A Sphinx model from its files, or else the bundle that is to be adapted. */
async function readBase(flags: BuildFlags, name: string, command: Command): Promise<Base> {
  const { acoustic, dictionary, languageModel, text, model } = flags;
  if (text && !acoustic && !languageModel) {
    const { words, transducer } = await partsOf(model);
    // The result is of no use without it.
    await pullIfAbsent(transducer);
    const bytes = await loadBundle(words, (size) => new Uint8Array(size));
    // A path would mean nothing on another machine, so a copy of Parakeet's bundle goes by its name too.
    return { name: bundlePath(words), bytes, servedWith: transducer && PARAKEET.name };
  }
  if (acoustic && dictionary && languageModel) {
    if (command.getOptionValueSource('model') === 'cli') command.error('error: give --model or --acoustic, not both.');
    const sources = {
      name,
      acousticFolder: { name: acoustic, files: await readFolder(acoustic) },
      dictionary: await readSource(dictionary),
      languageModel: await readSource(languageModel),
    };
    return { name, bytes: await compileSphinxBundle(sources, warn) };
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

export async function build(flags: BuildFlags, command: Command): Promise<void> {
  const { output, name = parse(output).name, text = [], textWeight: weight } = flags;
  // The model that is adapted may be replaced by the result.
  refuseOverwriting([output], [text, flags.dictionary ?? [], flags.languageModel ?? []].flat());
  const texts: SourceFile[] = [];
  for (const path of text) texts.push(await readSource(path));
  const model = await readBase(flags, name, command);
  const dictionary = flags.dictionary && !flags.acoustic ? await readSource(flags.dictionary) : undefined;
  const { servedWith } = model;
  const adapted =
    texts.length > 0 ? adaptBundle({ name, model, texts, dictionary, weight, servedWith }, warn) : undefined;
  const file = outputInNewFolder(output);
  file.save(adapted?.bundle ?? model.bytes);
  // A pipe cannot be read back, and may be where the description would go.
  if (!file.partialPath) return;
  await printInfo(resolve(output));
  if (adapted) printAdaptation(adapted);
}

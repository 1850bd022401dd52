import type { PhoneModelsShape } from '../acoustic/phone-models.js';
import { compileSphinxAcoustics } from '../acoustic/sphinx/compile.js';
import { samplesPerHop } from '../features/cepstra-tables.js';
import { compileLanguageModel } from '../language/compile.js';
import { compileLexicon } from '../lexicon/compile.js';
import { noisePhones, pronounceVocabulary } from '../lexicon/vocabulary.js';
import { compilePronunciations } from '../pronunciation/compile.js';
import { type Compiled, writeBundle } from './bundle.js';
import type { SearchManifest, SphinxManifest } from './manifest.js';
import { readDictionary } from './readers/dictionary.js';
import { readLanguageModel } from './readers/language-model.js';
import { readSphinxAcousticModel } from './readers/sphinx-model.js';
import type { NgramModel, SourceFile, Warn } from './sources.js';

export interface WordSources {
  readonly dictionary: SourceFile;
  readonly languageModel: SourceFile;
  /** What a word of the language model is to be called in transcripts, if not as it is spelled there. */
  readonly respell?: (word: string) => string;
}

interface CompiledWords extends Compiled<Pick<SearchManifest, 'lexicon' | 'language' | 'guesser' | 'isEnglish'>> {
  readonly ngrams: NgramModel;
}

export interface SphinxSources extends WordSources {
  readonly name: string;
  readonly acousticFolder: { readonly name: string; readonly files: readonly SourceFile[] };
}

/** Compiles a Sphinx acoustic model, a dictionary and a language model into a bundle. */
export async function compileSphinxBundle(sources: SphinxSources, warn: Warn): Promise<Uint8Array> {
  const acoustic = readSphinxAcousticModel(sources.acousticFolder, warn);
  const { phones, sphinx } = compileSphinxAcoustics(sources.acousticFolder.name, acoustic);
  const words = await compileWords(sources, phones.shape, noisePhones(acoustic.fillers, phones.shape), warn);
  const { cepstra } = acoustic.features;
  const manifest: SphinxManifest = {
    name: sources.name,
    family: 'sphinx',
    sampleRate: cepstra.sampleRate,
    framePeriodMs: (1000 * samplesPerHop(cepstra)) / cepstra.sampleRate,
    tiedStateCount: acoustic.definition.tiedStateCount,
    phones: phones.shape,
    sphinx: sphinx.shape,
    ...words.shape,
  };
  return writeBundle(manifest, { ...phones.sections, ...sphinx.sections, ...words.sections });
}

/** The lexical trees, the language model and the pronunciations, for any acoustic model's phones. */
export async function compileWords(
  sources: WordSources,
  phones: PhoneModelsShape,
  noises: readonly number[],
  warn: Warn,
): Promise<CompiledWords> {
  const dictionary = { file: sources.dictionary.name, entries: readDictionary(sources.dictionary, warn) };
  const read = await readLanguageModel(sources.languageModel, warn);
  const ngrams = { ...read, vocabulary: read.vocabulary.map((word) => sources.respell?.(word) ?? word) };
  const spoken = pronounceVocabulary(ngrams.vocabulary, dictionary, phones, warn);
  const lexicon = compileLexicon(spoken, noises, ngrams, phones);
  const language = compileLanguageModel(sources.languageModel.name, ngrams, lexicon.leafWords);
  const pronunciations = compilePronunciations(dictionary, phones, ngrams);
  return {
    shape: { lexicon: lexicon.shape, language: language.shape, ...pronunciations.shape },
    sections: { ...lexicon.sections, ...language.sections, ...pronunciations.sections },
    ngrams,
  };
}

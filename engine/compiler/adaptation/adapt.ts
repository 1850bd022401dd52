import { Heap } from '../../memory/heap.js';
import { openBundle } from '../../model/bundle.js';
import { ModelError } from '../../model/errors.js';
import type { Manifest } from '../../model/manifest.js';
import { NgramLookup } from '../../text/ngram-lookup.js';
import { Pronouncer } from '../../text/pronunciation/pronouncer.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import { compileLanguageModel } from '../language/language-model.js';
import { compileLexicon } from '../lexicon/lexicon.js';
import { packDictionary } from '../pronunciation/dictionary.js';
import { numberWords } from '../pronunciation/pronunciations.js';
import { type Sections, sectionsOf, writeBundle } from '../write-bundle.js';
import { packGains } from './gains.js';
import { interpolate } from './interpolate.js';
import { estimateOwnModel } from './own-model.js';
import { OwnText } from './own-text.js';
import { unpackLanguageModel, unpackLexicon } from './unpack.js';

export interface AdaptationSources {
  readonly name: string;
  /** A verified bundle. */
  readonly model: SourceFile;
  readonly texts: readonly SourceFile[];
  /** The user's own pronunciations. */
  readonly dictionary?: SourceFile;
  /** The texts' share of the language model: above 0 and below 1. */
  readonly weight: number;
  /** See `SearchManifest`. */
  readonly servedWith?: string;
}

export interface NewWord {
  readonly word: string;
  readonly pronunciations: readonly string[];
  readonly isGuessed: boolean;
}

export interface Adapted {
  readonly bundle: Uint8Array;
  readonly sentenceCount: number;
  readonly spokenCount: number;
  readonly newWords: readonly NewWord[];
}

/** Mixes a trigram of the user's texts into a bundle's language model, and adds their new words to its lexicon. */
export function adaptBundle(sources: AdaptationSources, warn: Warn): Adapted {
  const { name, model, texts, dictionary, weight } = sources;
  const heap = Heap.create(model.bytes.length);
  heap.u8.set(model.bytes);
  const bundle = openBundle<Manifest>(heap.bytes(0, model.bytes.length));
  const { manifest } = bundle;
  if (manifest.adaptation) {
    throw new ModelError(model.name, 'it is adapted already. Start from its base model, with all the texts at once.');
  }
  const old = unpackLanguageModel(heap, bundle);
  const oldTables = [old.unigrams, old.bigrams, old.trigrams];
  const { spoken, noises } = unpackLexicon(heap, bundle);
  const pronouncer = new Pronouncer(bundle);
  const isSpoken = new Set(spoken.map(({ word }) => word));
  const text = new OwnText(pronouncer, new NgramLookup(oldTables, old.vocabulary.length), isSpoken, warn);
  if (dictionary) text.addDictionary(dictionary);
  for (const file of texts) text.addText(file);

  const base = new NgramLookup(oldTables, text.wordCount);
  const own = new NgramLookup(estimateOwnModel(text.sentences, text.wordCount, manifest.language), text.wordCount);
  const [unigrams, bigrams, trigrams] = interpolate(base, own, weight);
  const vocabulary = [...old.vocabulary];
  const entries = pronouncer.dictionary.entries();
  const respoken = new Set(Array.from(text.changed.values(), ({ word }) => word));
  const allSpoken = spoken.filter(({ word }) => !respoken.has(vocabulary[word]));
  for (const [number, { word, pronunciations }] of text.changed) {
    const sounds = pronunciations.map((phones) => [...phones]);
    vocabulary[number] = word;
    entries.set(word, sounds);
    allSpoken.push(...sounds.map((phones) => ({ word: number, phones })));
  }
  const ngrams = { vocabulary, unigrams, bigrams, trigrams };
  const lexicon = compileLexicon(allSpoken, noises, ngrams, manifest.phones);
  const language = compileLanguageModel(texts[0].name, ngrams, lexicon.leafWords);

  const adaptation = { weight, spellings: Object.fromEntries(text.spellings.chosen) };
  const { servedWith = manifest.servedWith } = sources;
  const changes = { name, lexicon: lexicon.shape, language: language.shape, adaptation, servedWith };
  const sections: Sections = {
    ...sectionsOf(bundle),
    ...lexicon.sections,
    ...language.sections,
    ...packDictionary(entries, numberWords(ngrams)),
    ...(manifest.family === 'neural' && packGains(base, own, weight)),
  };
  return {
    bundle: writeBundle({ ...manifest, ...changes }, sections),
    sentenceCount: text.sentences.length,
    spokenCount: text.sentences.reduce((count, sentence) => count + sentence.length, 0),
    newWords: [...text.changed]
      .filter(([number]) => !isSpoken.has(number))
      .map(([, { word, pronunciations, isGuessed }]) => ({
        word,
        pronunciations: pronunciations.map((phones) => pronouncer.writePhones(phones)),
        isGuessed,
      })),
  };
}

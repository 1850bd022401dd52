/** Makes the files of `models/trigram/` again from a folder of corpora, which the README there describes. */
import { writeFile } from 'node:fs/promises';
import { readSource } from '../../cluster-runtime/startup/source-files.js';
import { FILES } from './built-in.js';
import { mix } from './mix.js';
import { packTrigram } from './ngram-file.js';
import { prune } from './prune.js';
import { readSphinxTrigram, withNewWords } from './sphinx-trigram.js';
import { estimateTextModel } from './text-model.js';

/** Beside the weights of the genres. */
const SPHINX_WEIGHT = 0.42;
/** A lower one makes fewer errors, and every server takes more memory. */
const THRESHOLD = 1.3e-8;

const [folder] = process.argv.slice(2);
const sphinx = await readSphinxTrigram(await readSource(FILES.sphinxTrigram));
const { model, weight, newWords, guesses } = estimateTextModel(folder, sphinx, await readSource(FILES.dictionary));
const widened = withNewWords(sphinx, newWords);
const mixed = mix(widened, model, weight / (weight + SPHINX_WEIGHT));
// No text has an empty utterance, yet backing off from its short ones would make that likelier than most lone words.
const empty = [mixed.vocabulary.sentenceStart, mixed.vocabulary.sentenceEnd];
mixed.tables[1].logProbs[mixed.rowOf(empty, 0, 2)] = widened.logProb(empty, 0, 2);
const [unigrams, bigrams, trigrams] = prune(mixed, THRESHOLD).tables;
await writeFile(FILES.trigram, packTrigram({ vocabulary: mixed.vocabulary.spellings, unigrams, bigrams, trigrams }));
await writeFile(FILES.guesses, Array.from(guesses, ([word, phones]) => `${word} ${phones}\n`).join(''));

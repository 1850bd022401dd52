import { existsSync } from 'node:fs';
import type { Option } from 'commander';
import type { Vocabulary, VocabularyMessage } from '../../../clients/messages.js';
import { readSource } from '../../../cluster-runtime/startup/source-files.js';
import { ANY_LANGUAGE, resolveLanguage } from '../../../engine/text/languages.js';
import type { SourceFile } from '../../../engine/text/source-file.js';
import { quote, rejoin } from '../../../engine/text/text-file.js';
import { flag } from '../flags.js';
import { warn } from '../terminal.js';
import { inUtf8 } from './lists/code-pages.js';
import { type Entry, type ListKind, readInlineList, SEPARATOR } from './lists/entries.js';

/** A file by such a name must exist: a slip of the pen is not to become a phrase. */
const LIST_FILE_NAME = /\.(txt|csv|tsv|lst|list|dic|dict|jsgf|gram|json|md)$/i;

export interface VocabularyFlags {
  boost?: string[];
  phrases?: string[];
  grammar?: string;
  pronunciations?: string[];
}

type Open = (path: string) => Promise<SourceFile>;

export function vocabularyFlags(): Option[] {
  const repeatable = (syntax: string, help: string): Option =>
    flag(syntax, help).argParser((value, earlier: string[] = []) => [...earlier, value]);
  return [
    repeatable('--boost <list|file>', 'make these likelier, such as "Kubernetes,Nguyen Van=2"'),
    repeatable('--phrases <list|file>', 'recognise only these, such as "yes,no"; other speech is [unk]'),
    flag('--grammar <jsgf|file>', 'the same, from a JSGF grammar'),
    repeatable('--pronunciations <list|file>', 'such as "Nguyen=W IH N", or a dictionary'),
  ];
}

/** Has a key for each flag that was given. */
export async function readVocabulary({
  boost,
  phrases,
  grammar,
  pronunciations,
  language = ANY_LANGUAGE,
}: VocabularyFlags & { language?: string }): Promise<Vocabulary> {
  const open: Open = async (path) => inUtf8(await readSource(path), resolveLanguage(language), warn);
  const vocabulary: Vocabulary = {};
  if (boost)
    vocabulary.boost = (await readLists('boost', boost, open)).map((entry) =>
      entry.weight === undefined ? entry.phrase : entry,
    );
  if (phrases) vocabulary.phrases = withoutWeights(await readLists('phrases', phrases, open));
  if (grammar !== undefined) vocabulary.grammar = await readGrammar(grammar, open);
  if (pronunciations) vocabulary.pronunciations = await readPronunciations(pronunciations, open);
  return vocabulary;
}

export function describeReport({ guessed = [], rejected = [] }: Partial<VocabularyMessage> = {}): string[] {
  return [
    ...guessed.map(({ word, phones }) => `guessed: ${word}=${phones}`),
    ...rejected.map(({ text, reason }) => `warning: ${quote(text)} is left out. ${reason}`),
  ];
}

/** The recogniser names the part of a vocabulary that it refuses, but knows of no file. */
export function explainRefusal({ grammar }: VocabularyFlags, fault: string): string {
  if (grammar === undefined || !/^(Nothing in )?grammar\b/.test(fault)) return fault;
  const source = isInlineGrammar(grammar) ? '--grammar' : grammar;
  return fault.startsWith('grammar,') ? source + fault.slice('grammar'.length) : `${source}: ${fault}`;
}

/** A bare word is never a file, even if there is one by that name. */
function namesFile(value: string): boolean {
  return LIST_FILE_NAME.test(value) || /^\.{0,2}[/\\]/.test(value) || (/[./\\]/.test(value) && existsSync(value));
}

/** An empty list would ask for no restriction at all, which nobody who gives the flag means. */
function checkFilled<Item>(name: string, items: Item[]): Item[] {
  if (items.length > 0) return items;
  throw new Error(`--${name} has no entries. Give them between commas, or in a file with one on each line.`);
}

/** The readers of files are loaded on demand, as the detector of encodings would slow every start. */
async function readLists(kind: ListKind, values: readonly string[], open: Open): Promise<Entry[]> {
  const read = async (value: string): Promise<Entry[]> => {
    if (!namesFile(value)) return readInlineList(value, kind, warn);
    const { readListFile } = await import('./lists/read-list.js');
    return readListFile(await open(value), kind, warn);
  };
  const lists = await Promise.all(values.map(read));
  return checkFilled(
    kind,
    lists.flat().filter(({ phrase }) => phrase !== ''),
  );
}

function withoutWeights(entries: readonly Entry[]): string[] {
  const weighted = entries.find(({ weight }) => weight !== undefined);
  if (weighted)
    warn(`phrases have no weights, so numbers such as the one after ${quote(weighted.phrase)} are left out.`);
  return entries.map(({ phrase }) => phrase);
}

function isInlineGrammar(value: string): boolean {
  return value === '' || value.includes(';');
}

async function readGrammar(value: string, open: Open): Promise<string> {
  const { readLines } = await import('../../../engine/text/read-lines.js');
  const grammar = isInlineGrammar(value) ? value : rejoin(readLines(await open(value), warn));
  if (grammar === '') throw new Error('--grammar is empty. Give rules such as public <answer> = yes | no;');
  return grammar;
}

async function readPronunciations(values: readonly string[], open: Open): Promise<Record<string, string[]>> {
  const { readDictionary } = await import('../../../engine/text/pronunciation/dictionary-file.js');
  const read = async (value: string): Promise<string[]> =>
    namesFile(value)
      ? readDictionary(await open(value), warn).map(({ word, phones }) => [word, ...phones].join(' '))
      : value.split(SEPARATOR).flatMap((entry) => entry.trim() || []);
  const phonesByWord = new Map<string, string[]>();
  for (const entry of checkFilled('pronunciations', (await Promise.all(values.map(read))).flat())) {
    const [word, ...phones] = entry.split(/[\s=]+/);
    phonesByWord.set(word, [...(phonesByWord.get(word) ?? []), phones.join(' ')]);
  }
  return Object.fromEntries(phonesByWord);
}

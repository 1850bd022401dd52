/**
 * The Sphinx binary language model: a trie with one level for each order. It is reversed: a unigram is the
 * predicted word, and each level below adds the next older word of the history.
 */

import type { NgramTable } from '../../model/sections/ngrams.js';
import { MAX_ORDER } from '../../model/sections/ngrams.js';
import { readUntrimmedLines } from '../../text/read-lines.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import type { NgramModel } from '../sources.js';
import { BinaryReader, viewOf } from './binary.js';
import { createTable, cutOrderWarning, MAX_LOG_PROB } from './ngram-table.js';
import { SPHINX_LOG_BASE } from './sphinx-log.js';

export const TRIE_SIGNATURE = 'Trie Language Model';

const TO_NATURAL_LOG = Math.log(SPHINX_LOG_BASE);
const UNIGRAM_BYTES = 12;
const BIN_BITS = 16;
const BIN_COUNT = 2 ** BIN_BITS;
const LEVEL_PADDING_BYTES = 8;

/** Above unigrams, a value is stored as an index into these tables. The highest order has no back-offs. */
interface Bins {
  readonly logProbs: Float32Array;
  readonly backoffs?: Float32Array;
}

/** Records of a word, a back-off bin, a probability bin and a first child, packed bit by bit. */
interface PackedLevel extends Bins {
  readonly records: DataView;
  /** From the header, where it may be too high: the level above says how many records there are. */
  readonly capacity: number;
  readonly wordBits: number;
  readonly backoffBits: number;
  readonly childBits: number;
  readonly recordBits: number;
}

interface Level {
  readonly table: NgramTable;
  /** Where each n-gram's children start in the next level, and after those where the last one's end. */
  readonly firstChildren: Uint32Array;
}

export function readSphinxTrie(file: SourceFile, warn: Warn): NgramModel {
  const reader = new BinaryReader(file);
  reader.skip(TRIE_SIGNATURE.length, 'header');
  const [order] = reader.bytes(1, 'header');
  const counts = Array.from({ length: order }, () => reader.u32('n-gram counts'));
  if (!counts[0]) throw reader.fault('has no words');

  const bins = readBins(reader, order);
  const levels = [readUnigrams(reader, counts[0])];
  const packedLevels = bins.map((levelBins, index) => locateLevel(reader, counts, index + 2, levelBins));
  const vocabulary = readVocabulary(reader, counts[0], `${file.name} (word list)`, warn);
  reader.expectEnd();

  for (const packed of packedLevels.slice(0, MAX_ORDER - 1)) {
    levels.push(unpackLevel(reader, packed, levels[levels.length - 1], levels.length + 1, vocabulary.length));
  }
  for (const [index, { table }] of levels.entries()) checkValues(reader, table, index + 1);
  if (order > MAX_ORDER) warn(cutOrderWarning(file.name, order));
  const [unigrams, bigrams = createTable(2, 0), trigrams = createTable(3, 0)] = levels.map(({ table }) => table);
  return { vocabulary, unigrams, bigrams, trigrams };
}

function readBins(reader: BinaryReader, order: number): Bins[] {
  const readTable = (): Float32Array => reader.f32s(BIN_COUNT, 'value tables').map((log) => log * TO_NATURAL_LOG);
  // A word that once named the kind of quantisation.
  if (order > 1) reader.skip(4, 'header');
  return Array.from({ length: order - 1 }, (_, index) => ({
    logProbs: readTable(),
    backoffs: index + 2 < order ? readTable() : undefined,
  }));
}

function readUnigrams(reader: BinaryReader, count: number): Level {
  const records = viewOf(reader.bytes((count + 1) * UNIGRAM_BYTES, '1-grams'));
  const table = createTable(1, count);
  for (let word = 0; word < count; word++) {
    table.words[word] = word;
    table.logProbs[word] = records.getFloat32(word * UNIGRAM_BYTES, true) * TO_NATURAL_LOG;
    table.backoffs[word] = records.getFloat32(word * UNIGRAM_BYTES + 4, true) * TO_NATURAL_LOG;
  }
  const firstChildren = new Uint32Array(count + 1).map((_, word) => records.getUint32(word * UNIGRAM_BYTES + 8, true));
  return { table, firstChildren };
}

function locateLevel(reader: BinaryReader, counts: readonly number[], order: number, bins: Bins): PackedLevel {
  const capacity = counts[order - 1];
  const wordBits = bitLength(counts[0]);
  const backoffBits = bins.backoffs ? BIN_BITS : 0;
  const childBits = bitLength(counts[order] ?? 0);
  const recordBits = wordBits + backoffBits + BIN_BITS + childBits;
  const byteCount = Math.ceil(((capacity + 1) * recordBits) / 8) + LEVEL_PADDING_BYTES;
  const records = viewOf(reader.bytes(byteCount, `${order}-grams`));
  return { ...bins, records, capacity, wordBits, backoffBits, childBits, recordBits };
}

function unpackLevel(
  reader: BinaryReader,
  packed: PackedLevel,
  parents: Level,
  order: number,
  wordCount: number,
): Level {
  const { records, wordBits, backoffBits, childBits, recordBits } = packed;
  const count = countChildren(reader, parents.firstChildren, packed.capacity, order);
  const table = createTable(order, count);
  const parentWords = parents.table.words;

  for (let parent = 0, index = 0; index < count; index++) {
    while (parents.firstChildren[parent + 1] <= index) parent++;
    const start = index * recordBits;
    const word = readBits(records, start, wordBits);
    if (word >= wordCount) throw reader.fault(`is damaged: a ${order}-gram has word ${word} of ${wordCount}`);
    table.words[index * order] = word;
    for (let place = 1; place < order; place++) {
      table.words[index * order + place] = parentWords[parent * (order - 1) + place - 1];
    }
    if (packed.backoffs) table.backoffs[index] = packed.backoffs[readBits(records, start + wordBits, BIN_BITS)];
    table.logProbs[index] = packed.logProbs[readBits(records, start + wordBits + backoffBits, BIN_BITS)];
  }

  const firstChildren = new Uint32Array(childBits > 0 && order < MAX_ORDER ? count + 1 : 0);
  for (let index = 0; index < firstChildren.length; index++) {
    firstChildren[index] = readBits(records, (index + 1) * recordBits - childBits, childBits);
  }
  return { table, firstChildren };
}

function countChildren(reader: BinaryReader, firstChildren: Uint32Array, capacity: number, order: number): number {
  let count = 0;
  for (let parent = 0; parent < firstChildren.length; parent++) {
    const first = firstChildren[parent];
    if (first < count || first > (parent === 0 ? 0 : capacity)) {
      throw reader.fault(`is damaged: the links to its ${order}-grams are out of order`);
    }
    count = first;
  }
  return count;
}

function readVocabulary(reader: BinaryReader, count: number, name: string, warn: Warn): string[] {
  const lineFeed = 0x0a;
  const wordPerLine = reader.bytes(reader.u32('word list'), 'word list').map((byte) => byte || lineFeed);
  const words = readUntrimmedLines({ name, bytes: wordPerLine }, warn);
  if (words.length !== count) throw reader.fault(`lists ${words.length} words, but its header counts ${count}`);
  const vocabulary = words.map((word) => word.text);
  if (new Set(vocabulary).size < count) throw reader.fault('is damaged: its word list repeats a word');
  return vocabulary;
}

function checkValues(reader: BinaryReader, { logProbs, backoffs }: NgramTable, order: number): void {
  for (let index = 0; index < logProbs.length; index++) {
    if (!Number.isFinite(logProbs[index] + backoffs[index])) {
      throw reader.fault(`is damaged: a ${order}-gram has a value that is not a finite number`);
    }
    if (logProbs[index] > MAX_LOG_PROB) throw reader.fault(`is damaged: a ${order}-gram has a probability above one`);
  }
}

/** Up to 32 bits, least significant first. A level's padding lets this read past its last record. */
function readBits(view: DataView, startBit: number, bitCount: number): number {
  const byte = Math.floor(startBit / 8);
  const shift = startBit & 7;
  const bits = (view.getUint32(byte, true) >>> shift) | ((view.getUint8(byte + 4) << 24) << (8 - shift));
  return (bits & (-1 >>> (32 - bitCount))) >>> 0;
}

function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

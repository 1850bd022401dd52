import type { PhoneModelsShape } from '../acoustic/phone-models.js';
import type { Values } from '../memory/layout.js';
import type { Compiled } from '../model/bundle.js';
import type { NgramModel } from '../model/sources.js';
import { NO_WORD, Pronunciation, TreeNode } from './layout.js';
import { foldCase, type Spoken } from './vocabulary.js';

export interface LexiconShape {
  /** Only those that have a pronunciation. */
  readonly wordCount: number;
  readonly treeCount: number;
  readonly firstFiller: number;
  readonly fillerCount: number;
}

export interface CompiledLexicon extends Compiled<LexiconShape> {
  /** The word at each leaf of the trees, left to right. */
  readonly leafWords: readonly number[];
}

interface Branch {
  readonly phone: number;
  readonly parentPhone: number;
  readonly children: Branch[];
  /** In a leaf. */
  readonly spoken?: Spoken;
  unigramLogProb: number;
  firstLeaf: number;
  endLeaf: number;
}

/** Builds the lexical trees: one for each initial phone, in which words share the nodes of their common start. */
export function compileLexicon(
  spoken: readonly Spoken[],
  noises: readonly number[],
  language: NgramModel,
  phoneSet: PhoneModelsShape,
): CompiledLexicon {
  const forest = growTrees(spoken, language.unigrams.logProbs, phoneSet.names.length);
  const leaves: Spoken[] = [];
  numberLeaves(forest, leaves);
  const fillers = [phoneSet.silence, ...noises].map((phone) => ({ word: NO_WORD, phones: [phone] }));
  const all = [...leaves, ...fillers];
  return {
    shape: {
      wordCount: new Set(leaves.map(({ word }) => word)).size,
      treeCount: forest.children.length,
      firstFiller: leaves.length,
      fillerCount: fillers.length,
    },
    sections: {
      treeNodes: packBreadthFirst(forest),
      pronunciations: packPronunciations(all, phoneSet.silence),
      phones: Uint8Array.from(all.flatMap(({ phones }) => phones)),
      ...packSpellings(language.vocabulary),
    },
    leafWords: leaves.map(({ word }) => word),
  };
}

function growTrees(spoken: readonly Spoken[], logProbs: Float32Array, unknownPhone: number): Branch {
  const branch = (phone: number, parentPhone: number, leaf?: Spoken): Branch => ({
    phone,
    parentPhone,
    children: [],
    spoken: leaf,
    unigramLogProb: Number.NEGATIVE_INFINITY,
    firstLeaf: 0,
    endLeaf: 0,
  });
  const forest = branch(unknownPhone, unknownPhone);
  for (const entry of spoken) {
    let node = forest;
    for (const phone of [...entry.phones, unknownPhone]) {
      const isLeaf = phone === unknownPhone;
      let child = isLeaf ? undefined : node.children.find((candidate) => candidate.phone === phone);
      if (!child) {
        child = branch(phone, node.phone, isLeaf ? entry : undefined);
        node.children.push(child);
      }
      child.unigramLogProb = Math.max(child.unigramLogProb, logProbs[entry.word]);
      node = child;
    }
  }
  return forest;
}

/** Puts likely branches first, and numbers the leaves so that those below any node follow each other. */
function numberLeaves(node: Branch, leaves: Spoken[]): void {
  node.firstLeaf = leaves.length;
  if (node.spoken) leaves.push(node.spoken);
  node.children.sort((a, b) => b.unigramLogProb - a.unigramLogProb);
  for (const child of node.children) numberLeaves(child, leaves);
  node.endLeaf = leaves.length;
}

function packBreadthFirst(forest: Branch): Uint8Array {
  const queue = [forest];
  const nodes: Values<typeof TreeNode.fields>[] = [];
  for (const { children, phone, parentPhone, unigramLogProb, firstLeaf, endLeaf } of queue) {
    const firstChild = queue.length;
    nodes.push({ firstChild, childCount: children.length, phone, parentPhone, unigramLogProb, firstLeaf, endLeaf });
    queue.push(...children);
  }
  return TreeNode.pack(nodes);
}

function packPronunciations(all: readonly Spoken[], silence: number): Uint8Array {
  let phoneEnd = 0;
  return Pronunciation.pack(
    all.map(({ word, phones }) => {
      phoneEnd += phones.length;
      return {
        word,
        firstPhone: phoneEnd - phones.length,
        phoneCount: phones.length,
        startContext: word === NO_WORD ? silence : phones[0],
        endContext: word === NO_WORD ? silence : phones[phones.length - 1],
      };
    }),
  );
}

function packSpellings(vocabulary: readonly string[]): { spellings: Uint8Array; spellingStarts: Int32Array } {
  const encoder = new TextEncoder();
  const words = vocabulary.map(foldCase);
  const spellingStarts = new Int32Array(words.length + 1);
  for (const [index, word] of words.entries()) {
    spellingStarts[index + 1] = spellingStarts[index] + encoder.encode(word).length;
  }
  return { spellings: encoder.encode(words.join('')), spellingStarts };
}

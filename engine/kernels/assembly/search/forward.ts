/** The forward pass: a frame-synchronous Viterbi beam search over the lexical trees, with a bigram. */
import { ForwardSearch, Hmm, HmmPool, PhoneModels, WordEnd, WordEndRing } from './generated/layouts';
import { evaluateHmms, exitScore, hmmBytes, originOf, poolEnd, pruneHmms, setThreshold } from './hmm-pool';
import { bestSoundScore } from './phone-models';
import { ENDS_WORD, enterChildren, enterFillers, enterTrees, pronunciationOf, TREE_MASK } from './tree-entry';
import { addWordEnd, boundaryAt, wordEndsAt } from './word-ends';
import {
  greater,
  IMPOSSIBLE,
  isFiller,
  languageModel,
  lexicon,
  pronunciationAt,
  treeNode,
  workspace,
} from './workspace';

/** Begins a sentence at boundary 0. */
export function startForward(address: usize): void {
  const search = ForwardSearch.at(address);
  const pool = HmmPool.at(search.pool);
  const ring = WordEndRing.at(search.wordEnds);
  pool.count = 0;
  pool.best = 0;
  pool.threshold = -search.beam;
  search.boundary = 0;
  search.bestOrigin = 0;
  search.bestPronunciation = lexicon.firstFiller;
  boundaryAt(ring, 0).wordEndCount = 0;
  addWordEnd(ring, 0, lexicon.firstFiller, languageModel.sentenceStart, 0, 0);
}

/** Takes one frame, given as a score (f32, at most about 0) for each tied state. */
export function advanceForward(address: usize, acousticScores: usize): void {
  const search = ForwardSearch.at(address);
  const pool = HmmPool.at(search.pool);
  search.entryThreshold = pool.threshold - bestSoundScore(PhoneModels.at(pool.models), acousticScores);
  pruneHmms(pool);
  descendTrees(search, acousticScores);
  continueWordEnds(search, acousticScores);
  // Scores are kept near 0, or an endless stream would wear away their precision.
  evaluateHmms(pool, acousticScores, -pool.best);
  setThreshold(pool, pool.best, search.beam, search.maxActive);
  search.boundary++;
  findBests(search);
  pruneTreesAndEndWords(search);
}

/** Where the audio or a block stops: lets every word that has reached its last phone end at this boundary. */
export function closeWords(address: usize): void {
  const search = ForwardSearch.at(address);
  const pool = HmmPool.at(search.pool);
  const ring = WordEndRing.at(search.wordEnds);
  const end = poolEnd(pool);
  for (let hmmAddress = pool.hmms; hmmAddress < end; hmmAddress += hmmBytes(pool)) {
    const hmm = Hmm.at(hmmAddress);
    if ((hmm.detail & ENDS_WORD) == 0 || hmm.best < pool.threshold) continue;
    endWord(search, hmm, hmm.best, originOf(PhoneModels.at(pool.models), hmm, hmm.best, false));
  }
  if (boundaryAt(ring, search.boundary).wordEndCount > 0) return;
  // Every hypothesis is in the middle of a word, so call what there is of it silence.
  const origin = WordEnd.at(wordEndsAt(ring, search.bestOrigin / ring.slotCount), search.bestOrigin % ring.slotCount);
  addWordEnd(ring, search.boundary, lexicon.firstFiller, origin.history, 0, search.bestOrigin);
}

function descendTrees(search: ForwardSearch, acousticScores: usize): void {
  const pool = HmmPool.at(search.pool);
  const models = PhoneModels.at(pool.models);
  const bytes = hmmBytes(pool);
  const end = poolEnd(pool);
  for (let address = pool.hmms; address < end; address += bytes) {
    const hmm = Hmm.at(address);
    const score = exitScore(models, hmm);
    if (score < search.entryThreshold || (hmm.detail & ENDS_WORD) != 0) continue;
    const origin = originOf(models, hmm, score, true);
    const left = treeNode(hmm.place).parentPhone;
    enterChildren(search, acousticScores, hmm.detail, hmm.place, left, hmm.neighbour, score - hmm.lookahead, origin);
  }
}

function continueWordEnds(search: ForwardSearch, acousticScores: usize): void {
  const ring = WordEndRing.at(search.wordEnds);
  const ends = wordEndsAt(ring, search.boundary);
  const count = boundaryAt(ring, search.boundary).wordEndCount;
  for (let rank = 0; rank < count; rank++) {
    const id = search.boundary * ring.slotCount + rank;
    enterFillers(search, WordEnd.at(ends, rank), id);
    if (rank < search.maxContinuedWordEnds) enterTrees(search, acousticScores, WordEnd.at(ends, rank), id);
  }
}

function treeBest(hmm: Hmm): usize {
  return workspace.treeBests + ((hmm.detail & TREE_MASK) << 2);
}

/** Finds the best hypothesis of all, and the best score in each tree. */
function findBests(search: ForwardSearch): void {
  const pool = HmmPool.at(search.pool);
  const bytes = hmmBytes(pool);
  const end = poolEnd(pool);
  for (let tree = 0; tree <= lexicon.treeCount; tree++) store<f32>(workspace.treeBests + (tree << 2), IMPOSSIBLE);
  for (let address = pool.hmms; address < end; address += bytes) {
    const hmm = Hmm.at(address);
    store<f32>(treeBest(hmm), greater(load<f32>(treeBest(hmm)), hmm.best));
    if (hmm.best == pool.best) {
      search.bestOrigin = originOf(PhoneModels.at(pool.models), hmm, hmm.best, false);
      search.bestPronunciation = pronunciationOf(hmm);
    }
  }
}

function pruneTreesAndEndWords(search: ForwardSearch): void {
  const pool = HmmPool.at(search.pool);
  const models = PhoneModels.at(pool.models);
  const bytes = hmmBytes(pool);
  const end = poolEnd(pool);
  const wordThreshold = greater(pool.threshold, pool.best - search.wordEndBeam);
  const boundary = boundaryAt(WordEndRing.at(search.wordEnds), search.boundary);
  boundary.wordEndCount = 0;
  boundary.gain = pool.best;
  for (let address = pool.hmms; address < end; address += bytes) {
    const hmm = Hmm.at(address);
    if (hmm.best < load<f32>(treeBest(hmm)) - search.treeBeam) hmm.best = IMPOSSIBLE;
    if ((hmm.detail & ENDS_WORD) == 0 || hmm.best < wordThreshold) continue;
    const score = exitScore(models, hmm);
    if (score >= wordThreshold) endWord(search, hmm, score, originOf(models, hmm, score, true));
  }
}

function endWord(search: ForwardSearch, hmm: Hmm, score: f32, origin: i32): void {
  const pronunciation = pronunciationOf(hmm);
  const history = isFiller(pronunciation) ? hmm.neighbour : pronunciationAt(pronunciation).word;
  const relativeScore = score - HmmPool.at(search.pool).best;
  addWordEnd(WordEndRing.at(search.wordEnds), search.boundary, pronunciation, history, relativeScore, origin);
}

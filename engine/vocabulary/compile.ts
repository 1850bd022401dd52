import { START_STATE } from '../kernels/layouts/vocabulary.js';
import { SettingsError } from '../model/errors.js';
import type { Manifest } from '../model/manifest.js';
import { COMMAND_BOOSTS } from '../text/dictation/commands.js';
import type { Pronouncer } from '../text/pronunciation/pronouncer.js';
import { quote } from '../text/text-file.js';
import { determinize, type State } from './automaton.js';
import { expandGrammar } from './jsgf/expand.js';
import { parseGrammar } from './jsgf/parser.js';
import { ENTRY, EXIT, Network } from './network.js';
import { packVocabulary } from './pack.js';
import {
  isRestricting,
  LIMITS,
  tooLarge,
  UNKNOWN_WORD,
  type VocabularyReport,
  type VocabularyRequest,
  type WeightedPhrase,
} from './request.js';
import { isPronounced, Terms, type Verbalizations } from './terms.js';
import { BOOST } from './tuning.js';
import type { Work } from './work.js';

export interface CompiledVocabulary {
  /** Starts with a `VocabularyHeader`. Absent if the request comes to nothing. */
  readonly image?: Uint8Array;
  readonly report: VocabularyReport;
}

type Boost = Required<WeightedPhrase>;

/**
 * Leaves out and reports the entries that cannot be used. Throws a `SettingsError` if the whole cannot.
 * `language` is the session's resolved setting.
 */
export function* compileVocabulary(
  request: VocabularyRequest,
  pronouncer: Pronouncer,
  model: Manifest,
  language: string,
): Work<CompiledVocabulary> {
  const terms = new Terms(pronouncer, language);
  for (const [spelling, phones] of Object.entries(request.pronunciations)) {
    terms.give(spelling, [phones].flat());
    yield;
  }
  const boosts = readBoosts(request.boost, terms);
  const isRestricted = isRestricting(request);
  if (request.dictation && !isRestricted) boosts.push(...COMMAND_BOOSTS);
  const automaton = yield* isRestricted ? restrict(request, boosts, terms) : favour(boosts, terms);
  const isNeeded = isRestricted || automaton[START_STATE].arcs.length > 0;
  const image = isNeeded ? yield* packVocabulary(automaton, terms.all, isRestricted, model) : undefined;
  return { image, report: terms.report };
}

function readBoosts(entries: VocabularyRequest['boost'], terms: Terms): Boost[] {
  return entries.flatMap((entry) => {
    const { phrase, weight = 1 } = typeof entry === 'string' ? { phrase: entry } : entry;
    if (weight > 0 && weight <= LIMITS.weight) return { phrase, weight };
    terms.reject(phrase, `Its weight must be above 0 and at most ${LIMITS.weight}, not ${weight}.`);
    return [];
  });
}

/** A word that has a pronunciation and is in no entry counts as an entry itself. */
function* favour(boosts: readonly Boost[], terms: Terms): Work<State[]> {
  const texts = new Network<string>();
  const crowding = Math.log(Math.max(1, boosts.length / BOOST.fullEntries));
  const add = ({ phrase, weight }: Boost): void => {
    const logProb = BOOST.logProb - crowding + BOOST.weightPower * Math.log(weight);
    texts.addEdge(ENTRY, EXIT, Math.min(logProb, BOOST.ceilingLogProb), phrase);
  };
  boosts.forEach(add);
  const network = yield* spellOut(texts, terms);
  for (const spelling of terms.unusedSpellings) {
    const pronouncedLogProb = BOOST.logProb - Math.log(Math.max(1, terms.all.length / BOOST.fullEntries));
    addVerbalizations(network, ENTRY, EXIT, pronouncedLogProb, terms.read(spelling) ?? []);
    yield;
  }
  return yield* determinize(network);
}

function* restrict({ phrases, grammar }: VocabularyRequest, boosts: readonly Boost[], terms: Terms): Work<State[]> {
  const texts = new Network<string>();
  // Other speech may come anywhere between phrases, whether or not they say so.
  const parts = phrases.flatMap((phrase) =>
    phrase.includes(UNKNOWN_WORD) ? phrase.split(UNKNOWN_WORD).filter((part) => part.trim() !== '') : phrase,
  );
  for (const part of parts) texts.addEdge(ENTRY, EXIT, -Math.log(parts.length), part);
  if (grammar !== '') {
    const parsed = parseGrammar(grammar);
    yield;
    expandGrammar(parsed, texts);
  }
  const automaton = yield* determinize(yield* spellOut(texts, terms));
  if (automaton[START_STATE].arcs.length === 0 && (parts.length > 0 || grammar !== '')) {
    const [first] = terms.report.rejected;
    const example = first ? ` ${quote(first.text)} was rejected: ${first.reason}` : '';
    throw new SettingsError(`Nothing in ${grammar === '' ? 'phrases' : 'grammar'} can be said.${example}`);
  }
  for (const spelling of terms.unusedSpellings) terms.reject(spelling, 'No phrase or rule has this word.');
  return yield* reweigh(automaton, boosts, terms);
}

/** Within a restriction, a boost favours its words wherever the phrases have them. */
function* reweigh(automaton: State[], boosts: readonly Boost[], terms: Terms): Work<State[]> {
  if (boosts.length === 0) return automaton;
  const gains = new Map(terms.all.map(({ word }) => [word, 0]));
  for (const { phrase, weight } of boosts) {
    const spellings = terms.read(phrase) ?? [];
    const words = spellings.flatMap(([usual]) => usual.map((term) => terms.all[term].word));
    const byLetters = spellings.flat(2).flatMap((term) => (isPronounced(terms.all[term]) ? [] : terms.all[term].word));
    const gain = (BOOST.restrictedLogProb * Math.log2(1 + weight)) / words.length;
    if (words.every((word) => gains.has(word))) {
      for (const word of [...words, ...byLetters]) gains.set(word, Math.max(gain, gains.get(word) ?? 0));
    } else {
      terms.reject(phrase, 'A boost cannot add words to phrases or a grammar. List it there too.');
    }
    yield;
  }
  return automaton.map(({ arcs, finalLogProb }) => ({
    arcs: arcs.map((arc) => ({ ...arc, logProb: arc.logProb + (gains.get(terms.all[arc.term].word) ?? 0) })),
    finalLogProb,
  }));
}

/** Replaces each text by the ways to say it. A text that is rejected leaves a gap, which no sentence can cross. */
function* spellOut(texts: Network<string>, terms: Terms): Work<Network<number>> {
  let wordCount = 0;
  for (const { label } of texts.edges) wordCount += label?.match(/\S+/g)?.length ?? 0;
  if (wordCount > LIMITS.words) throw tooLarge();
  const network = new Network<number>(texts.nodeCount);
  for (const { from, to, logProb, label } of texts.edges) {
    if (label === undefined) network.addEdge(from, to, logProb);
    else addVerbalizations(network, from, to, logProb, terms.read(label) ?? []);
    yield;
  }
  return network;
}

function addVerbalizations(
  network: Network<number>,
  from: number,
  to: number,
  logProb: number,
  spellings: readonly Verbalizations[],
): void {
  let start = from;
  for (const [index, verbalizations] of spellings.entries()) {
    const end = index === spellings.length - 1 ? to : network.addNode();
    for (const verbalization of verbalizations) {
      let node = start;
      for (const [place, term] of verbalization.entries()) {
        const next = place === verbalization.length - 1 ? end : network.addNode();
        network.addEdge(node, next, index === 0 && place === 0 ? logProb : 0, term);
        node = next;
      }
    }
    start = end;
  }
}

/** The transducer takes no language. So a window's is found from its text, and a text that slips from it is searched again. */

import type { Block } from '../../decoding/block.js';
import type { GraphWords } from '../../decoding/graph-words.js';
import { languageFor } from '../../text/language.js';
import type { LanguageIdentifier } from '../../text/language-identifier.js';
import { codesIn, ENGLISH_CODE, LANGUAGE_CODES, LANGUAGES } from '../../text/languages.js';
import type { SearchTools } from './beam-search.js';
import type { BlockEncoder } from './block-encoder.js';
import type { LanguageChoice } from './language-choice.js';
import type { PhoneCheck } from './phone-check.js';
import { speechOfLevels, speechOfWords } from './speech-frames.js';
import { certaintyOf, type SpokenWord } from './spoken-words.js';
import { TUNING } from './tuning.js';
import { WindowWriter, type WritingRequest, type WrittenWindow } from './window-writer.js';
import type { EnglishWords, Steering } from './word-scores.js';

export interface WritingTools extends SearchTools {
  readonly encoder: BlockEncoder;
  readonly english: EnglishWords;
  readonly identifier: LanguageIdentifier;
}

/** What the forward pass has heard. It counts only where the speech is English. */
export interface EnglishEvidence {
  readonly lattice: GraphWords;
  readonly phones: PhoneCheck;
}

export interface LanguageRequest extends Pick<WritingRequest, 'heard' | 'startFrame' | 'root' | 'echo' | 'settled'> {
  readonly block: Block;
  /** The languages that the session allows. */
  readonly setting: string;
  readonly languages: LanguageChoice;
  readonly english?: EnglishEvidence;
}

export interface Writing {
  readonly texts: readonly WrittenWindow[];
  readonly language: string;
  /** The log-odds that the text gives each language. */
  readonly evidence: Float64Array;
}

export function writeInItsLanguage(tools: WritingTools, request: LanguageRequest): Writing {
  const { setting, languages, english } = request;
  const expected = languages.choose(setting);
  let texts = write(tools, request, expected);
  const evidence = weigh(tools.identifier, texts[0].words, english?.lattice);
  const language = languages.choose(setting, evidence);
  const inEnglish = expected === ENGLISH_CODE && language !== expected && insteadInEnglish(tools, request, texts[0]);
  if (inEnglish) return inEnglish;
  const hasSlipped = shortfallOf(language, evidence) > TUNING.slipLogOdds;
  if ((language === ENGLISH_CODE) !== (expected === ENGLISH_CODE)) texts = write(tools, request, language);
  if (hasSlipped) {
    const steered = write(tools, { ...request, setting: language }, language, steeringTo(language, tools));
    if (isWhole(steered[0], texts[0])) texts = steered;
  }
  return {
    texts: isNoise(texts[0].words, request, language, evidence) ? [{ ...texts[0], words: [] }] : texts,
    language,
    evidence,
  };
}

/** A short or muffled remark in English can come out as another language's words, which only the lattice can tell. */
function insteadInEnglish(tools: WritingTools, request: LanguageRequest, foreign: WrittenWindow): Writing | undefined {
  if (!request.english || certaintyOf(foreign.words) >= TUNING.doubtfulLogProb) return undefined;
  const texts = write(tools, { ...request, setting: ENGLISH_CODE }, ENGLISH_CODE, steeringTo(ENGLISH_CODE, tools));
  const [{ words }] = texts;
  if (supportOf(words) < TUNING.leastEnglishSupport * words.length || !isWhole(texts[0], foreign)) return undefined;
  return { texts, language: ENGLISH_CODE, evidence: weigh(tools.identifier, words, request.english.lattice) };
}

/**
 * The transducer finds a "Yeah" or an "I'm sorry" in a click or in music. So the first few words of an utterance, if it
 * doubts them, need the lattice's support in English, and in another language must not look English.
 */
function isNoise(
  words: readonly SpokenWord[],
  request: LanguageRequest,
  code: string,
  evidence: Float64Array,
): boolean {
  const { maxWords, leastLogProb, leastSupport } = TUNING.noise;
  if (request.settled.length > 0 || request.block.vocabulary?.isRestricted || words.length > maxWords) return false;
  if (certaintyOf(words) >= leastLogProb) return false;
  if (code !== ENGLISH_CODE)
    return evidence[LANGUAGE_CODES.indexOf(ENGLISH_CODE)] >= evidence[LANGUAGE_CODES.indexOf(code)];
  const heard = request.english?.lattice.bestPath;
  return heard !== undefined && heard.length < words.length && supportOf(words) < leastSupport;
}

function write(tools: WritingTools, request: LanguageRequest, code: string, steering?: Steering): WrittenWindow[] {
  const { block, heard, setting } = request;
  const isEnglish = code === ENGLISH_CODE;
  const { lattice, phones } = (isEnglish && request.english) || {};
  const english = isEnglish ? tools.english : undefined;
  return new WindowWriter(tools, {
    ...request,
    isFinal: block.endsUtterance && !block.isCarriedOver,
    scripts: new Set(codesIn(setting).map((each) => LANGUAGES[each].script)),
    speechIn: lattice ? speechOfWords(lattice.bestPath) : speechOfLevels(heard, block),
    knowledge: { language: languageFor(code), english, lattice, vocabulary: block.vocabulary, steering },
    phones,
    hearAlone: (startFrame, endFrame) => tools.encoder.hearAlone(heard, startFrame, endFrame),
  }).write();
}

function weigh(identifier: LanguageIdentifier, words: readonly SpokenWord[], lattice?: GraphWords): Float64Array {
  const evidence = identifier.weighText(words.map(({ written }) => written).join(' '));
  const agreed = words.reduce(
    (sum, { word, startFrame, endFrame }) => sum + (lattice?.supportFor(word, startFrame, endFrame) ?? 0),
    0,
  );
  evidence[LANGUAGE_CODES.indexOf(ENGLISH_CODE)] += TUNING.agreementLogOdds * agreed;
  return evidence;
}

/** To leave words out is the cheapest way to keep to any language, so a shorter text needs the lattice on its side. */
function isWhole(steered: WrittenWindow, free: WrittenWindow): boolean {
  const lengthOf = ({ words }: WrittenWindow): number => words.reduce((sum, { word }) => sum + word.length, 0);
  return (
    lengthOf(steered) >= TUNING.leastSteeredShare * lengthOf(free) ||
    supportOf(steered.words) >= supportOf(free.words) + TUNING.leastSteeredSupport
  );
}

function supportOf(words: readonly SpokenWord[]): number {
  return words.reduce((sum, { support }) => sum + support, 0);
}

function shortfallOf(code: string, evidence: Float64Array): number {
  return Math.max(...evidence) - evidence[LANGUAGE_CODES.indexOf(code)];
}

/** A word with a capital may be a name, which any language may have. */
function steeringTo(code: string, { identifier, english }: WritingTools): Steering {
  return (form, word, support) => {
    const isUnknown = code === ENGLISH_CODE && !english.dictionary.find(word);
    const logProb =
      (isUnknown ? TUNING.unknownWordLogProb : 0) -
      TUNING.steeringWeight * shortfallOf(code, identifier.weighText(word));
    return (/\p{Lu}/u.test(form) ? logProb / 2 : logProb) + TUNING.agreementLogProb * support;
  };
}

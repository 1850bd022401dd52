/**
 * The left context can mislead the encoder. It garbles the first sentence in another language, and after a change of
 * voice lets other languages drift into English. A window that looks so is heard again as if the session began there.
 */

import type { LanguageIdentifier } from '../../text/language-identifier.js';
import { codesIn, ENGLISH_CODE, LANGUAGE_CODES } from '../../text/languages.js';
import { certaintyOf } from './spoken-words.js';
import { TUNING } from './tuning.js';
import { type LanguageRequest, type Writing, type WritingTools, writeInItsLanguage } from './window-language.js';
import type { WrittenWindow } from './window-writer.js';

const ENGLISH_INDEX = LANGUAGE_CODES.indexOf(ENGLISH_CODE);
/** Are heard again before the first open word, whose start the tokens give only roughly. */
const LEAD_FRAMES = 4;

export function writeDespiteContext(tools: WritingTools, request: LanguageRequest): Writing {
  const { setting, languages, heard, startFrame, root } = request;
  const { identifier } = tools;
  const inContext = writeInItsLanguage(tools, request);
  const expected = languages.choose(setting);
  if (root.isFresh || setting === ENGLISH_CODE || !looksMisled(inContext, expected, identifier)) return inContext;

  tools.encoder.hearAfresh(heard, Math.max(heard.span.startFrame, startFrame - LEAD_FRAMES));
  const unprompted =
    codesIn(setting).length > 1 && writeInItsLanguage(tools, { ...request, root: tools.paths.fresh() });
  const afresh =
    unprompted && unprompted.language !== expected
      ? { ...unprompted, texts: unprompted.texts.map((text) => after(inContext.texts[0], text)) }
      : writeInItsLanguage(tools, request);
  return meritOf(afresh, identifier) > meritOf(inContext, identifier) ? afresh : inContext;
}

function looksMisled(writing: Writing, expected: string, identifier: LanguageIdentifier): boolean {
  const { texts, language, evidence } = writing;
  if (language !== expected) return true;
  if (language === ENGLISH_CODE && evidence[ENGLISH_INDEX] >= Math.max(...evidence)) return false;
  return certaintyOf(texts[0].words) < TUNING.doubtfulLogProb || driftOf(writing, identifier) > TUNING.maxDriftLogOdds;
}

/** By how much the words are likelier in English than in their language. A name may be English in any. */
function driftOf({ texts: [{ words }], language }: Writing, identifier: LanguageIdentifier): number {
  return words
    .filter(({ written }) => !/\p{Lu}/u.test(written))
    .map(({ word }) => identifier.weighText(word))
    .reduce((sum, logOdds) => sum + Math.max(0, logOdds[ENGLISH_INDEX] - logOdds[LANGUAGE_CODES.indexOf(language)]), 0);
}

function meritOf(writing: Writing, identifier: LanguageIdentifier): number {
  const { perLetter, perDrift } = TUNING.merit;
  return writing.texts[0].words.reduce(
    (sum, { word, tokenLogProb }) => sum + tokenLogProb + perLetter * word.length,
    perDrift * driftOf(writing, identifier),
  );
}

/** A window may begin with the last words of the old language, which the new hearing leaves out. */
function after(old: WrittenWindow, text: WrittenWindow): WrittenWindow {
  const before = old.words.filter(({ endFrame }) => endFrame <= (text.words[0]?.startFrame ?? 0));
  return { ...text, leadingMarks: old.leadingMarks, words: [...before, ...text.words] };
}

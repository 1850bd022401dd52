import { commonestLanguage } from '../../clients/output/languages.js';
import type { Transcript } from '../../clients/output/transcript.js';
import { textOf } from '../../clients/output/written-words.js';
import type { AlignedText, Mismatch } from '../../engine/alignment/align.js';

/** A text with its times. */
export interface Alignment extends Transcript {
  /** In the order of their times. */
  mismatches: Mismatch[];
}

/** `ownCode` is the language where the decoder names none. */
export function toAlignment(aligned: AlignedText, warnings: Transcript['warnings'], ownCode?: string): Alignment {
  const utterances = aligned.utterances.map(({ paragraph, speaker, language = ownCode, isUnspoken, words }, index) => ({
    index,
    paragraph,
    ...(speaker !== undefined && { speaker }),
    ...(language && { language }),
    ...(isUnspoken && { unspoken: true as const }),
    text: textOf(words),
    words,
    alternatives: [],
  }));
  return {
    text: utterances.map(({ text }) => text).join(' '),
    ...commonestLanguage(utterances),
    words: utterances.flatMap(({ words }) => words),
    utterances,
    ...(aligned.speakerNames.length > 0 && { speakerNames: aligned.speakerNames }),
    warnings,
    mismatches: [...aligned.mismatches],
  };
}

import type { Arena } from '../../memory/arena.js';
import { Layout, type View } from '../../memory/layout.js';
import { codesIn, ENGLISH_CODE, LANGUAGE_CODES } from '../../text/languages.js';
import { TUNING } from './tuning.js';

/** A bit for each of `LANGUAGE_CODES`. */
const Found = new Layout({ last: 'u32', earlier: 'u32' });

/** Finds each window's language among those that the session allows. Its earlier windows are the prior. */
export class LanguageChoice {
  private readonly found: View<typeof Found>;

  constructor(arena: Arena) {
    this.found = arena.record(Found);
  }

  /** `evidence` has log-odds for each of `LANGUAGE_CODES`. Without any, the result is the likeliest beforehand. */
  choose(setting: string, evidence?: ArrayLike<number>): string {
    const logOddsOf = (code: string): number => this.priorOf(code) + (evidence?.[LANGUAGE_CODES.indexOf(code)] ?? 0);
    return codesIn(setting).reduce((best, code) => (logOddsOf(code) > logOddsOf(best) ? code : best));
  }

  /** A text that says little of its language, such as "OK", leaves the prior as it was. */
  note(code: string, evidence: ArrayLike<number>): void {
    const index = LANGUAGE_CODES.indexOf(code);
    if (evidence[index] < 2 * TUNING.stayLogOdds) return;
    this.found.last = 1 << index;
    this.found.earlier |= 1 << index;
  }

  private priorOf(code: string): number {
    const { last, earlier } = this.found;
    const bit = 1 << LANGUAGE_CODES.indexOf(code);
    if (last & bit) return TUNING.stayLogOdds;
    if (earlier & bit) return TUNING.stayLogOdds / 2;
    return code === ENGLISH_CODE && last === 0 ? TUNING.englishLogOdds : 0;
  }
}

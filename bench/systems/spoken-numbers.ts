import { toCardinal as de } from 'n2words/de-DE';
import { toCardinal as el } from 'n2words/el-GR';
import { toCardinal, toOrdinal } from 'n2words/en-US';
import { toCardinal as es } from 'n2words/es-ES';
import { toCardinal as fr } from 'n2words/fr-FR';
import { toCardinal as it } from 'n2words/it-IT';
import { toCardinal as nl } from 'n2words/nl-NL';
import { toCardinal as pl } from 'n2words/pl-PL';
import { toCardinal as pt } from 'n2words/pt-PT';
import { toCardinal as ru } from 'n2words/ru-RU';

const NUMBER = /(\$?)(\d{1,12}(?:,\d{3}){0,2})(%|st\b|nd\b|rd\b|th\b)?/g;
const CARDINALS: Record<string, ((value: number) => string) | undefined> = { de, el, es, fr, it, nl, pl, pt, ru };
/** With stops between its thousands. */
const OTHER_NUMBER = /\d{1,3}(?:\.\d{3}){1,3}(?!\d)|\d{1,12}/g;

/** Peers write digits, which the scoring would drop. A year or a code that was not said as one number still counts as wrong. */
export function spellNumbers(text: string): string {
  return text.replace(NUMBER, (_, dollarSign: string, digits: string, suffix?: string) => {
    const value = Number(digits.replaceAll(',', ''));
    if (dollarSign) return ` ${toCardinal(value)} ${value === 1 ? 'dollar' : 'dollars'} `;
    if (suffix === '%') return ` ${toCardinal(value)} percent `;
    return ` ${suffix && value > 0 ? toOrdinal(value) : toCardinal(value)} `;
  });
}

/** Backpass has words for numbers only in English. An ordinal or an inflected number still counts as wrong. */
export function spellNumbersIn(language: string | undefined, text: string): string {
  const spell = CARDINALS[language ?? ''];
  return spell ? text.replace(OTHER_NUMBER, (digits) => spell(Number(digits.replaceAll('.', '')))) : text;
}

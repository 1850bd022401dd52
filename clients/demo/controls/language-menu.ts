import { byId, html } from '../dom.js';
import { remember } from './remember.js';

const NAMES = new Intl.DisplayNames('en', { type: 'language' });

export function nameOfLanguage(code: string): string {
  return NAMES.of(code) ?? code;
}

/** Offers the server's languages. With a model that has only one, it stays hidden. */
export class LanguageMenu {
  private readonly select = byId<HTMLSelectElement>('language');

  /** Undefined leaves the choice to the server. */
  get choice(): string | undefined {
    return this.select.value || undefined;
  }

  offer(codes: readonly string[]): void {
    const { select } = this;
    if (codes.length < 2 || select.length > 1) return;
    const sorted = [...codes].sort((one, other) => nameOfLanguage(one).localeCompare(nameOfLanguage(other)));
    select.append(
      html('option', { value: 'auto' }, 'detect it'),
      ...sorted.map((value) => html('option', { value }, nameOfLanguage(value))),
    );
    remember(select);
    byId('language-choice').hidden = false;
  }
}

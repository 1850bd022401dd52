import type { Vocabulary, VocabularyMessage } from '../messages.js';
import { byId, html } from './dom.js';

/** The user's words and phrases, and what the server made of them. */
export class VocabularyBox {
  private readonly reply = byId('vocabulary-reply');

  constructor(apply: () => void) {
    byId('vocabulary').addEventListener('submit', (event) => {
      event.preventDefault();
      apply();
    });
  }

  /** It names both lists, so that the one that is not used is cleared. */
  get settings(): Vocabulary {
    const { entries } = this;
    return this.isRestricting ? { boost: [], phrases: entries } : { boost: entries, phrases: [] };
  }

  get entries(): string[] {
    const lines = byId<HTMLTextAreaElement>('phrases').value.split('\n');
    return lines.map((line) => line.trim()).filter((line) => line !== '');
  }

  private get isRestricting(): boolean {
    return byId<HTMLInputElement>('restrict').checked;
  }

  show({ guessed, rejected }: VocabularyMessage): void {
    const effect = this.isRestricting ? 'Other speech is now [unk].' : 'These are now likelier.';
    const isUsed = this.entries.length > rejected.length;
    this.reply.replaceChildren(
      html('li', {}, isUsed ? `Applied. ${effect}` : 'No vocabulary is in use.'),
      ...guessed.map(({ word, phones }) => html('li', {}, `Guessed “${word}” as ${phones}`)),
      ...rejected.map(({ text, reason }) => html('li', { class: 'rejected' }, `Left out “${text}”: ${reason}`)),
    );
  }
}

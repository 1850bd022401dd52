import { unpunctuated } from '../../output/written-words.js';
import { byId, html, setText } from '../dom.js';
import { alternativesAt, spelledLike } from '../takes/corrections.js';
import type { Token } from '../takes/reading.js';
import type { Shelf } from '../takes/shelf.js';
import type { Take } from '../takes/take.js';

interface Subject {
  readonly take: Take;
  readonly token: Token;
  readonly startsSentence: boolean;
}

function certaintyOf({ isProvisional, correction, confidence, recognised }: Token): string {
  if (correction !== undefined) return correction ? `corrected from “${recognised}”` : 'deleted';
  return isProvisional ? 'provisional' : `${Math.round(confidence * 100)}% sure`;
}

function offersFor({ take, token, startsSentence }: Subject): string[] {
  const written = token.correction ? token.recognised : token.written;
  const offers = alternativesAt(take, token.index).map((spoken) => spelledLike(written, spoken, startsSentence));
  return offers.filter((text) => text !== token.correction);
}

/** Tells about the chosen word, and corrects it from its alternatives or by typing. */
export class WordEditor {
  private readonly tools = byId('word-tools');
  private readonly rivals = byId('rivals');
  private readonly field = byId<HTMLInputElement>('correction');
  private readonly undoButton = byId<HTMLButtonElement>('undo');
  private subject?: Subject;
  /** What the field held before the user typed. */
  private untouched = '';

  /** `leave` gives the focus back to the transcript. */
  constructor(
    private readonly shelf: Shelf,
    leave: () => void,
  ) {
    const { field, tools } = this;
    const finish = (act: () => void) => (event: Event) => {
      event.preventDefault();
      act();
      leave();
    };
    tools.addEventListener(
      'submit',
      finish(() => this.saveTyped()),
    );
    this.undoButton.addEventListener(
      'click',
      finish(() => this.correct(undefined)),
    );
    tools.addEventListener('keydown', (event) => {
      if (event.key === 'Escape') finish(() => this.fill(this.untouched))(event);
    });
    this.rivals.addEventListener('click', (event) => {
      const { target } = event;
      if (target instanceof HTMLButtonElement) finish(() => this.correct(target.textContent))(event);
    });
    // What was typed counts even without Enter.
    field.addEventListener('blur', () => this.saveTyped());
    addEventListener('pagehide', () => this.saveTyped());
  }

  draw(subject: Subject | undefined, canPlay: boolean): void {
    const [old, token] = [this.subject, subject?.token];
    const isAnother = old?.take !== subject?.take || old?.token.index !== token?.index;
    if (isAnother) this.saveTyped();
    this.subject = subject;
    const hint = `Choose a word to ${canPlay ? 'hear it, and to ' : ''}correct it.`;
    setText(
      byId('word-details'),
      token ? `“${token.word}” at ${token.start.toFixed(2)} s, ${certaintyOf(token)}.` : hint,
    );
    this.tools.hidden = !token || token.isProvisional;
    if (isAnother || this.field.value === this.untouched)
      this.fill(token?.correction === '' ? '' : (token?.written ?? ''));
    this.undoButton.disabled = token?.correction === undefined;
    this.offer(subject ? offersFor(subject) : []);
  }

  /** Typing replaces the word, and leaves the marks around it. */
  focus(): void {
    const { field } = this;
    if (this.tools.hidden) return;
    const core = unpunctuated(field.value);
    const start = field.value.indexOf(core);
    field.focus();
    field.setSelectionRange(start, start + core.length);
  }

  /** Undefined brings back what was recognised. */
  correct(text: string | undefined): void {
    if (!this.subject || this.subject.token.isProvisional) return;
    const { take, token } = this.subject;
    this.untouched = this.field.value;
    this.shelf.write(take, [
      { kind: 'correction', key: token.index, value: text === token.recognised ? undefined : text },
    ]);
  }

  /** Or brings a deleted word back. */
  delete(): void {
    const { subject } = this;
    this.correct(subject?.take.corrections.get(subject.token.index) === '' ? undefined : '');
  }

  private saveTyped(): void {
    if (this.field.value !== this.untouched) this.correct(this.field.value.trim().replace(/\s+/g, ' '));
  }

  private fill(text: string): void {
    this.untouched = text;
    if (this.field.value !== text) this.field.value = text;
  }

  private offer(offers: readonly string[]): void {
    if (offers.join('') === this.rivals.textContent) return;
    this.rivals.replaceChildren(...offers.map((text) => html('button', { type: 'button', class: 'rival' }, text)));
  }
}

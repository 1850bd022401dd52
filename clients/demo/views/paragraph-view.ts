import { clockTime, html, setText } from '../dom.js';
import type { Paragraph, Token } from '../takes/reading.js';

/** Shading begins below the first, and a word is underlined below the second. */
const SURE = 0.95;
const DOUBTFUL = 0.6;
/** Any darker, and the text on it would be hard to read. */
const MAX_SHADE = 0.7;
/** As many as page.css has. */
const SPEAKER_COLOURS = 8;

export function colourAs(element: HTMLElement, speaker?: number): void {
  element.style.setProperty('--speaker', speaker === undefined ? '' : `var(--speaker-${speaker % SPEAKER_COLOURS})`);
}

function drawWord(span: HTMLElement, { index, written, confidence, isProvisional, correction }: Token): void {
  const doubt = isProvisional || correction !== undefined ? 0 : Math.max(0, SURE - confidence);
  setText(span, written);
  span.dataset.index = `${index}`;
  span.classList.toggle('provisional', isProvisional);
  span.classList.toggle('doubtful', doubt > SURE - DOUBTFUL);
  span.classList.toggle('corrected', Boolean(correction));
  span.classList.toggle('deleted', correction === '');
  span.style.setProperty('--shade', Math.min(MAX_SHADE, 1.5 * doubt).toFixed(2));
}

/** One paragraph, under its time and perhaps its speaker's name. */
export class ParagraphView {
  readonly element: HTMLElement;
  /** One for each token. */
  readonly spans: HTMLElement[] = [];
  private readonly label = html('b');
  private readonly time = html('time');
  private readonly who = html('span', { class: 'who' }, this.time, ' ');
  private readonly text = html('span', { class: 'words' });
  private tokens: readonly Token[] = [];

  constructor() {
    this.element = html('p', { class: 'turn' }, this.who, this.text);
  }

  draw({ tokens }: Paragraph, label: string): void {
    const { spans, text } = this;
    setText(this.label, label);
    if (!label) this.label.remove();
    else if (!this.label.parentNode) this.who.prepend(this.label);
    if (tokens === this.tokens) return;
    const [{ start, speaker, language = '' }] = tokens;
    setText(this.time, clockTime(start));
    colourAs(this.element, speaker);
    text.lang = language;
    for (const span of spans.splice(tokens.length)) {
      span.nextSibling?.remove();
      span.remove();
    }
    for (const [place, token] of tokens.entries()) {
      if (place === spans.length) text.append(spans[spans.push(html('span', { class: 'word' })) - 1], ' ');
      if (token !== this.tokens[place]) drawWord(spans[place], token);
    }
    this.tokens = tokens;
  }
}

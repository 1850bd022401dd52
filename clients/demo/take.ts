import { applyTranscript, type SpeechEvent, type Word } from '../index.js';
import type { TranscriptMessage } from '../messages.js';
import { countLanguages } from '../output/languages.js';
import { nameOf } from '../output/text.js';
import { TranscriptCollector } from '../output/transcript.js';
import { clockTime, html } from './dom.js';
import { exportButtons } from './exports.js';
import { nameOfLanguage } from './language-menu.js';

/** Shading begins below the first, and a word is underlined below the second. */
const SURE = 0.95;
const DOUBTFUL = 0.6;
/** Any darker, and the text on it would be hard to read. */
const MAX_SHADE = 0.7;
/** A paragraph ends with its speaker, or with a sentence once it is this long or such a pause follows. */
const PARAGRAPH = { words: 70, pauseSeconds: 2 };
/** As many as page.css has. */
const SPEAKER_COLOURS = 8;

/** The transcript of one recording, under its name. */
export class Take {
  readonly element: HTMLElement;
  words: Word[] = [];
  stableCount = 0;
  /** One for each word. That of a word whose written form is in an earlier one is empty. */
  readonly spans: HTMLElement[] = [];
  private readonly collector = new TranscriptCollector();
  private readonly body = html('div');
  private readonly languages = html('span', { class: 'languages' });
  private readonly exports: HTMLElement;

  /** `audio` is what a click on a word plays. */
  constructor(
    name: string,
    readonly audio?: Blob,
  ) {
    this.exports = exportButtons(name, () => this.collector.transcript);
    this.exports.hidden = true;
    const head = html('div', { class: 'take-head' }, html('h3', {}, name), this.languages, this.exports);
    this.element = html('article', { class: 'take' }, head, this.body);
  }

  show(event: SpeechEvent): void {
    if (event.type !== 'reconnecting') this.collector.take(event);
    if (event.type === 'transcript') this.update(event);
    if (event.type === 'utterance') {
      this.exports.hidden = false;
      const counts = countLanguages(this.collector.transcript.utterances);
      this.languages.textContent = counts.map(([code]) => nameOfLanguage(code)).join(', ');
      this.body.lang = counts[0]?.[0] ?? '';
    }
    if (event.type !== 'mended') return;
    const { words } = this.collector.transcript;
    this.update({ keep: 0, words, stable: words.length });
  }

  note(text: string): void {
    this.element.append(html('p', { class: 'note' }, text));
  }

  private update(diff: Pick<TranscriptMessage, 'keep' | 'words' | 'stable'>): void {
    const { spans, body } = this;
    for (const span of spans.splice(diff.keep)) span.parentElement?.remove();
    while (body.lastElementChild?.childElementCount === 1) body.lastElementChild.remove();
    this.words = applyTranscript(this.words, { type: 'transcript', seq: 0, ...diff });
    for (const word of diff.words) {
      const span = html('span', { class: 'word provisional' }, word.written ?? word.word);
      this.paragraphFor(word).append(html('span', {}, span, ' '));
      spans.push(span);
    }
    for (let index = Math.min(this.stableCount, diff.keep); index < diff.stable; index++) this.settle(index);
    this.stableCount = diff.stable;
  }

  /** For the word after the last span. */
  private paragraphFor(word: Word): Element {
    const last = this.words[this.spans.length - 1];
    const paragraph = this.body.lastElementChild;
    if (paragraph && last.speaker === word.speaker) {
      const isDue = paragraph.childElementCount > PARAGRAPH.words || word.start - last.end >= PARAGRAPH.pauseSeconds;
      if (!isDue || word.written === '' || !/[.?!]$/.test(last.written ?? '')) return paragraph;
    }
    const heading = html(
      'span',
      { class: 'who' },
      html('b', {}, nameOf(word)),
      ' ',
      html('time', {}, clockTime(word.start)),
      ' ',
    );
    const next = html('p', { class: 'turn' }, heading);
    if (word.speaker !== undefined)
      next.style.setProperty('--speaker', `var(--speaker-${word.speaker % SPEAKER_COLOURS})`);
    return this.body.appendChild(next);
  }

  private settle(index: number): void {
    const { confidence } = this.words[index];
    const { classList, style } = this.spans[index];
    classList.remove('provisional');
    classList.toggle('doubtful', confidence < DOUBTFUL);
    style.setProperty('--shade', Math.min(MAX_SHADE, 1.5 * Math.max(0, SURE - confidence)).toFixed(2));
  }
}

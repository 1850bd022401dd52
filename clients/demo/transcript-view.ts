import { applyTranscript, type Word } from '../index.js';
import type { TranscriptMessage } from '../messages.js';
import { byId, FOLLOW_PX, html } from './dom.js';
import type { GraphView } from './graph-view.js';

/** Shading begins below the first, and a word is underlined below the second. */
const SURE = 0.95;
const DOUBTFUL = 0.6;
/** Any darker, and the text on it would be hard to read. */
const MAX_SHADE = 0.7;
const MAX_RIVALS = 5;
const STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** The words of a stream, and the details of the one that is chosen. */
export class TranscriptView {
  private readonly box = byId('transcript');
  private readonly details = byId('word-details');
  private words: Word[] = [];
  private stable = 0;
  /** One for each word. That of a word whose written form is in an earlier one is empty. */
  private spans: HTMLElement[] = [];
  private chosen?: number;

  constructor(private readonly graphs: GraphView) {
    this.box.addEventListener('click', ({ target }) => this.choose(this.spans.indexOf(target as HTMLElement)));
    this.box.addEventListener('keydown', (event) => {
      const step = STEPS[event.key];
      if (step === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      const written = this.spans.flatMap(({ textContent }, index) => (textContent ? index : []));
      const place = written.indexOf(this.chosen ?? -1) + step;
      this.choose(written[Math.max(0, Math.min(place, written.length - 1))]);
    });
  }

  clear(): void {
    this.chosen = undefined;
    this.update({ keep: 0, words: [], stable: 0 });
  }

  update(diff: Pick<TranscriptMessage, 'keep' | 'words' | 'stable'>): void {
    const { box, spans } = this;
    const isFollowing = box.scrollHeight - box.scrollTop - box.clientHeight < FOLLOW_PX;
    for (const span of spans.splice(diff.keep)) span.parentElement?.remove();
    for (const { word, written = word } of diff.words) {
      spans.push(html('span', { class: 'word provisional' }, written));
      box.append(html('span', {}, spans[spans.length - 1], ' '));
    }
    this.words = applyTranscript(this.words, { type: 'transcript', seq: 0, ...diff });
    for (; this.stable < diff.stable; this.stable++) this.settle(this.stable);
    this.stable = diff.stable;

    box.hidden = spans.length === 0;
    byId('invitation').hidden = !box.hidden;
    if (isFollowing) box.scrollTop = box.scrollHeight;
    this.describe();
  }

  private settle(index: number): void {
    const { confidence } = this.words[index];
    const { classList, style } = this.spans[index];
    classList.remove('provisional');
    classList.toggle('doubtful', confidence < DOUBTFUL);
    style.setProperty('--shade', Math.min(MAX_SHADE, 1.5 * Math.max(0, SURE - confidence)).toFixed(2));
  }

  private choose(index: number): void {
    if (!this.spans[index]) return;
    this.spans[this.chosen ?? -1]?.classList.remove('chosen');
    this.chosen = index;
    this.spans[index].scrollIntoView({ block: 'nearest' });
    this.graphs.reveal(this.words[index]);
    this.describe();
  }

  private describe(): void {
    const index = this.chosen ?? -1;
    const word = this.words[index];
    this.spans[index]?.classList.add('chosen');
    const hint = this.words.length > 0 ? 'Choose a word to see its alternatives.' : '';
    const content = html('span', {}, ...(word ? this.detailsOf(word, index < this.stable) : [hint]));
    // A screen reader would read it out again.
    if (content.textContent !== this.details.textContent) this.details.replaceChildren(content);
  }

  private detailsOf(word: Word, isStable: boolean): (HTMLElement | string)[] {
    const certainty = isStable ? `${Math.round(word.confidence * 100)}% sure` : 'provisional';
    const rivals = this.graphs.rivalsOf(word).slice(0, MAX_RIVALS);
    return [
      html('b', {}, word.word),
      ` at ${word.start.toFixed(2)} s, ${certainty}. ${rivals.length > 0 ? 'Alternatives:' : 'No alternatives.'}`,
      ...rivals.flatMap((rival) => [' ', html('span', { class: 'rival' }, rival)]),
    ];
  }
}

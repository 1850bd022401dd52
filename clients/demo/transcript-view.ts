import type { SpeechEvent, Word } from '../index.js';
import { byId, FOLLOW_PX, html } from './dom.js';
import type { GraphView } from './graph-view.js';
import { Player } from './player.js';
import type { Take } from './take.js';

const MAX_RIVALS = 5;
const STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** Every take since the page was opened, and the details of the word that is chosen. */
export class TranscriptView {
  private readonly box = byId('transcript');
  private readonly details = byId('word-details');
  private readonly player = new Player();
  private readonly takes: Take[] = [];
  private chosen?: { readonly take: Take; readonly index: number };

  /** The graphs are those of the last take. */
  constructor(private readonly graphs: GraphView) {
    this.box.addEventListener('click', ({ target }) => {
      const take = this.takes.find(({ spans }) => spans.includes(target as HTMLElement));
      if (!take) return;
      this.choose(take, take.spans.indexOf(target as HTMLElement));
      this.playChosen();
    });
    this.box.addEventListener('keydown', (event) => this.obey(event));
  }

  add(take: Take): void {
    this.following(() => {
      this.takes.push(take);
      this.box.append(take.element);
      this.box.hidden = false;
      byId('invitation').hidden = true;
    });
  }

  show(take: Take, event: SpeechEvent): void {
    this.following(() => take.show(event));
    this.describe();
  }

  /** For a new stream that the user waits for, which must not hear the player. */
  turnToEnd(): void {
    this.player.pause();
    this.box.scrollTop = this.box.scrollHeight;
  }

  /** Keeps the end in view, unless the reader has scrolled away from it. */
  following(change: () => void): void {
    const { box } = this;
    const isAtEnd = box.scrollHeight - box.scrollTop - box.clientHeight < FOLLOW_PX;
    change();
    if (isAtEnd) box.scrollTop = box.scrollHeight;
  }

  private obey(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (event.target !== this.box || event.altKey || event.metaKey) return;
    if (event.key === 'Enter') this.playChosen();
    if (step === undefined) return;
    event.preventDefault();
    const written = this.takes.flatMap((take) =>
      take.spans.flatMap(({ textContent }, index) => (textContent ? { take, index } : [])),
    );
    const place = written.findIndex(({ take, index }) => take === this.chosen?.take && index === this.chosen.index);
    const next = written[Math.max(0, Math.min(place + step, written.length - 1))];
    if (next) this.choose(next.take, next.index);
  }

  private choose(take: Take, index: number): void {
    this.chosen?.take.spans[this.chosen.index]?.classList.remove('chosen');
    this.chosen = { take, index };
    take.spans[index].scrollIntoView({ block: 'nearest' });
    if (take === this.takes.at(-1)) this.graphs.reveal(take.words[index]);
    this.describe();
  }

  private playChosen(): void {
    const word = this.chosen?.take.words[this.chosen.index];
    if (this.chosen && word) this.player.play(this.chosen.take, word.start);
  }

  private describe(): void {
    const { take = this.takes[this.takes.length - 1], index = -1 } = this.chosen ?? {};
    const word = take.words[index];
    take.spans[index]?.classList.add('chosen');
    const hint = `Choose a word to ${take.audio ? 'play from there, and ' : ''}see its alternatives.`;
    const content = html('span', {}, ...(word ? this.detailsOf(take, word, index) : [hint]));
    // A screen reader would read it out again.
    if (content.textContent !== this.details.textContent) this.details.replaceChildren(content);
  }

  private detailsOf(take: Take, word: Word, index: number): (HTMLElement | string)[] {
    const certainty = index < take.stableCount ? `${Math.round(word.confidence * 100)}% sure` : 'provisional';
    const rivals = take === this.takes.at(-1) ? this.graphs.rivalsOf(word).slice(0, MAX_RIVALS) : [];
    return [
      html('b', {}, word.word),
      ` at ${word.start.toFixed(2)} s, ${certainty}.${rivals.length > 0 ? ' Alternatives:' : ''}`,
      ...rivals.flatMap((rival) => [' ', html('span', { class: 'rival' }, rival)]),
    ];
  }
}

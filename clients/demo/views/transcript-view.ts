import { nameOf } from '../../output/text.js';
import { byId, FOLLOW_PX, setChildren } from '../dom.js';
import { Reading, type Token } from '../takes/reading.js';
import type { Take } from '../takes/take.js';
import { ParagraphView } from './paragraph-view.js';

/** More than any line has. */
const LINE_WORDS = 60;

export interface WordActions {
  /** Another word is chosen, or none. */
  choose(): void;
  play(): void;
  togglePlay(): void;
  /** Moves the focus to where the chosen word is typed. */
  edit(): void;
  delete(): void;
}

/** A take's words in paragraphs. It is one tab stop, within which keys choose a word. */
export class TranscriptView {
  private readonly box = byId('transcript');
  private readonly reading = new Reading();
  /** By the index of their first words. */
  private views = new Map<number, ParagraphView>();
  private readonly marks = { chosen: {}, heard: {} } as Record<'chosen' | 'heard', { index?: number; span?: Element }>;
  private take?: Take;
  private wasOpen = false;

  constructor(private readonly actions: WordActions) {
    this.box.addEventListener('click', ({ target, detail }) => {
      const token = this.tokenAt(Number((target as HTMLElement).dataset.index));
      if (!token) return;
      this.choose(token);
      if (detail > 1) actions.edit();
      else actions.play();
    });
    this.box.addEventListener('keydown', (event) => this.obey(event));
  }

  get chosen(): Token | undefined {
    return this.tokenAt(this.marks.chosen.index);
  }

  before(token: Token): Token | undefined {
    return this.reading.tokens.findLast(({ index, correction }) => index < token.index && correction !== '');
  }

  /** Keeps the end of a growing take in view, unless the reader has scrolled away from it, or works on a word. */
  draw(take: Take, verbatim: boolean): void {
    const { box, reading } = this;
    const isAnother = take !== this.take;
    const isAtEnd = box.scrollHeight - box.scrollTop - box.clientHeight < FOLLOW_PX;
    const isFollowing = isAnother ? take.isOpen : this.wasOpen && isAtEnd && !this.showsChosen;
    if (isAnother) this.clear();
    this.take = take;
    this.wasOpen = take.isOpen;
    reading.update(take, verbatim);
    const { speakerNames } = take;
    const views = reading.paragraphs.map((paragraph, place, all) => {
      const [first] = paragraph.tokens;
      const view = this.views.get(first.index) ?? new ParagraphView();
      view.draw(paragraph, first.speaker === all[place - 1]?.tokens[0].speaker ? '' : nameOf(first, speakerNames));
      return [first.index, view] as const;
    });
    this.views = new Map(views);
    setChildren(
      box,
      views.map(([, { element }]) => element),
    );
    for (const name of ['chosen', 'heard'] as const) this.mark(name, this.marks[name].index);
    if (isFollowing) box.scrollTop = box.scrollHeight;
    else if (isAnother) box.scrollTop = 0;
  }

  clear(): void {
    this.take = undefined;
    this.marks.chosen = {};
    this.marks.heard = {};
    this.views.clear();
    this.box.replaceChildren();
  }

  focus(): void {
    this.box.focus({ preventScroll: true });
  }

  markHeard(seconds: number): void {
    this.mark('heard', this.reading.tokens.find(({ start, end }) => start <= seconds && seconds < end)?.index);
  }

  private get showsChosen(): boolean {
    const { span } = this.marks.chosen;
    return span !== undefined && span.getBoundingClientRect().bottom > this.box.getBoundingClientRect().top;
  }

  private tokenAt(wanted?: number): Token | undefined {
    return wanted === undefined ? undefined : this.reading.tokens.find(({ index }) => index === wanted);
  }

  private spanAt(wanted = -1): HTMLElement | undefined {
    const tokens = this.reading.paragraphs.findLast(({ tokens }) => tokens[0].index <= wanted)?.tokens;
    return tokens && this.views.get(tokens[0].index)?.spans[tokens.findIndex(({ index }) => index === wanted)];
  }

  private mark(name: 'chosen' | 'heard', index?: number): void {
    const [old, span] = [this.marks[name].span, this.spanAt(index)];
    if (old !== span) old?.classList.remove(name);
    span?.classList.toggle(name, true);
    this.marks[name] = { index, span };
  }

  private choose(token?: Token): void {
    this.mark('chosen', token?.index);
    this.marks.chosen.span?.scrollIntoView({ block: 'nearest' });
    this.actions.choose();
  }

  private obey(event: KeyboardEvent): void {
    const { actions, chosen } = this;
    const { key } = event;
    // Letters that need AltGr count as typed with Alt and Control.
    if (event.metaKey || event.altKey !== event.ctrlKey) return;
    const next = this.targetOf(key);
    if (next) this.choose(next);
    else if (key === 'Escape') this.choose(undefined);
    else if (key === 'Enter' && chosen) actions.play();
    else if (key === ' ') actions.togglePlay();
    else if ((key === 'Delete' || key === 'Backspace') && chosen) actions.delete();
    else if (key === 'F2' && chosen) actions.edit();
    else {
      // The letter goes on to the field.
      if ((key.length === 1 || key === 'Dead' || key === 'Process') && chosen) actions.edit();
      return;
    }
    event.preventDefault();
  }

  private targetOf(key: string): Token | undefined {
    const { tokens } = this.reading;
    if (key === 'Home') return tokens[0];
    if (key === 'End') return tokens.at(-1);
    if (!key.startsWith('Arrow')) return undefined;
    const { chosen } = this;
    if (!chosen) return this.firstInView();
    const place = tokens.indexOf(chosen);
    const isBack = key === 'ArrowLeft' || key === 'ArrowUp';
    const ahead = isBack
      ? tokens.slice(Math.max(0, place - 2 * LINE_WORDS), place).reverse()
      : tokens.slice(place + 1, place + 2 * LINE_WORDS);
    return (key === 'ArrowLeft' || key === 'ArrowRight' ? ahead[0] : this.onNextLine(chosen, ahead)) ?? chosen;
  }

  private firstInView(): Token | undefined {
    const { top } = this.box.getBoundingClientRect();
    const { paragraphs } = this.reading;
    return (paragraphs.find(({ tokens }) => this.boundsOf(tokens[0]).top >= top) ?? paragraphs.at(-1))?.tokens[0];
  }

  private boundsOf({ index }: Token): DOMRect {
    return (this.spanAt(index) as HTMLElement).getClientRects()[0] ?? new DOMRect();
  }

  /** The word that stands nearest to `token` on the first other line that `ahead` reaches. */
  private onNextLine(token: Token, ahead: readonly Token[]): Token | undefined {
    const own = this.boundsOf(token);
    const isLevel = (one: DOMRect, other: DOMRect): boolean => Math.abs(one.top - other.top) < own.height / 2;
    const distanceOf = ({ left, right }: DOMRect): number => Math.abs(left + right - own.left - own.right);
    const others = ahead
      .map((other) => ({ other, bounds: this.boundsOf(other) }))
      .filter(({ bounds }) => !isLevel(bounds, own));
    const line = others.filter(({ bounds }) => isLevel(bounds, others[0].bounds));
    return line.sort((a, b) => distanceOf(a.bounds) - distanceOf(b.bounds))[0]?.other;
  }
}

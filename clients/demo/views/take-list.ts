import { byId, counted, html, onPress, setChildren, setText } from '../dom.js';
import { canRepeat, isLeftOver } from '../streams/file-queue.js';
import { summaryOf, troublesOf } from '../takes/summary.js';
import type { Take } from '../takes/take.js';

const WHEN = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' });

export interface ListActions {
  show(take: Take): void;
  repeat(takes: readonly Take[]): void;
  remove(takes: readonly Take[]): void;
}

/** Resolves to whether the user agrees. */
function confirmRemoval(question: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>('removal');
  setText(byId('removal-question'), question);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true }),
  );
}

class Row {
  readonly element: HTMLElement;
  readonly radio = html('input', { type: 'radio', name: 'take', class: 'unseen' }) as HTMLInputElement;
  private readonly state = html('span', { class: 'state' });
  private readonly troubles = html('span', { class: 'troubles' });
  private readonly bar = html('progress', { 'aria-hidden': 'true' }) as HTMLProgressElement;
  private readonly againButton: HTMLElement;
  private readonly removeButton: HTMLElement;
  private drawn?: string;

  constructor(
    private readonly take: Take,
    actions: ListActions,
  ) {
    const { name, createdAt } = take.head;
    this.againButton = html(
      'button',
      { type: 'button', class: 'again', 'aria-label': `Try again: ${name}` },
      'Try again',
    );
    this.removeButton = html('button', { type: 'button', class: 'remove', 'aria-label': `Remove ${name}` }, '×');
    const title = [html('bdi', { class: 'name' }, name), ' ', html('time', { class: 'when' }, WHEN.format(createdAt))];
    const label = html('label', {}, this.radio, ...title, ' ', this.state, this.bar, ' ', this.troubles);
    this.element = html('li', {}, label, this.againButton, this.removeButton);
    this.radio.addEventListener('change', () => actions.show(take));
    onPress(this.againButton, () => actions.repeat([take]));
    onPress(this.removeButton, async () => {
      if (!take.hasWords || (await confirmRemoval(`Remove the transcript of ${name}?`))) actions.remove([take]);
    });
  }

  draw(isShown: boolean): void {
    const { take, bar } = this;
    const { heardSeconds = 0, totalSeconds = 0, bytes } = take.head;
    const [summary, troubles] = [summaryOf(take), troublesOf(take).join('\n')];
    if (this.drawn === `${isShown} ${summary} ${troubles}`) return;
    this.drawn = `${isShown} ${summary} ${troubles}`;
    this.radio.checked = isShown;
    this.element.dataset.state = take.state;
    setText(this.state, summary);
    setText(this.troubles, troubles);
    bar.hidden = take.state !== 'running' || bytes === undefined;
    if (totalSeconds >= heardSeconds && totalSeconds > 0) bar.value = heardSeconds / totalSeconds;
    else bar.removeAttribute('value');
    this.againButton.hidden = !canRepeat(take) || take.state === 'done' || take.state === 'failed';
    // The arrow keys go from row to row, so that a long list has no more tab stops than a short one.
    for (const button of [this.againButton, this.removeButton]) button.tabIndex = isShown ? 0 : -1;
  }
}

/** Every take, with its name and what became of it. */
export class TakeList {
  private readonly list = byId('takes');
  private readonly resumeButton = byId('resume');
  private readonly rows = new WeakMap<Take, Row>();
  private takes: readonly Take[] = [];
  private shown?: Take;

  constructor(private readonly actions: ListActions) {
    onPress(this.resumeButton, () => actions.repeat(this.takes.filter(isLeftOver)));
    onPress(byId('clear'), async () => {
      const { takes } = this;
      if (await confirmRemoval(`Remove ${counted(takes.length, 'transcript')} from this browser?`))
        actions.remove(takes);
    });
  }

  draw(takes: readonly Take[], shown?: Take): void {
    const { list } = this;
    const hadFocus = list.contains(document.activeElement);
    const rows = takes.map((take) => {
      const row = this.rows.get(take) ?? new Row(take, this.actions);
      this.rows.set(take, row);
      row.draw(take === shown);
      return row.element;
    });
    setChildren(list, rows);
    const leftOverCount = takes.filter(isLeftOver).length;
    this.resumeButton.hidden = leftOverCount < 2;
    setText(this.resumeButton, `Go on with ${counted(leftOverCount, 'file')}`);
    const row = shown && this.rows.get(shown);
    if (row && shown !== this.shown) this.reveal(row.element);
    // The button that had the focus may be gone.
    if (hadFocus && !list.querySelector(':focus:not([hidden])')) row?.radio.focus();
    this.takes = takes;
    this.shown = shown;
  }

  /** Without scrolling the page. */
  private reveal({ offsetTop, offsetHeight }: HTMLElement): void {
    const { list } = this;
    list.scrollTop = Math.min(offsetTop, Math.max(list.scrollTop, offsetTop + offsetHeight - list.clientHeight));
  }
}

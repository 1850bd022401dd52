import { byId, clockTime, html } from './dom.js';

interface Entry {
  readonly file: File;
  readonly row: HTMLElement;
  readonly state: HTMLElement;
  readonly bar: HTMLProgressElement;
  readonly removeButton: HTMLElement;
  /** Unknown for some recordings, and for formats that this browser does not read. */
  totalSeconds?: number;
}

/** The files that wait, and how far the first has got. */
export class FileQueue {
  private readonly list = byId('queue');
  private entries: Entry[] = [];

  get first(): File | undefined {
    return this.entries[0]?.file;
  }

  add(file: File): void {
    const state = html('span', { class: 'state' }, 'waiting');
    const bar = html('progress', { value: 0, 'aria-label': file.name }) as HTMLProgressElement;
    const removeButton = html('button', { type: 'button', 'aria-label': `Remove ${file.name}` }, '×');
    const row = html('li', {}, html('span', { class: 'name' }, file.name), bar, state, removeButton);
    const entry = { file, row, state, bar, removeButton };
    removeButton.addEventListener('click', () => this.remove(entry));
    this.entries.push(entry);
    this.list.append(row);
  }

  beginFirst(): void {
    const [entry] = this.entries;
    const probe = new Audio(URL.createObjectURL(entry.file));
    probe.preload = 'metadata';
    probe.onloadedmetadata = probe.onerror = () => {
      if (Number.isFinite(probe.duration)) entry.totalSeconds = probe.duration;
      URL.revokeObjectURL(probe.src);
    };
    entry.removeButton.hidden = true;
    this.showProgress(0);
  }

  showProgress(seconds: number): void {
    const [{ bar, state, totalSeconds }] = this.entries;
    if (totalSeconds) bar.value = seconds / totalSeconds;
    else bar.removeAttribute('value');
    state.textContent = clockTime(seconds) + (totalSeconds ? ` of ${clockTime(totalSeconds)}` : '');
  }

  /** It stays first. */
  putFirstBack(): void {
    const [{ bar, state, removeButton }] = this.entries;
    bar.value = 0;
    state.textContent = 'waiting';
    removeButton.hidden = false;
  }

  dropFirst(): void {
    this.remove(this.entries[0]);
  }

  private remove(entry: Entry): void {
    entry.row.remove();
    this.entries = this.entries.filter((other) => other !== entry);
  }
}

import { keyOf, type Row, type Store } from './store.js';
import { THIS_TAB, whenClosed } from './tabs.js';
import { type Head, type Part, Take } from './take.js';

type News = { rows: Row[] } | { removed: string[] };

/** All takes, the same in every tab. Each change goes through here, to the store and to the other tabs. */
export class Shelf {
  readonly loaded: Promise<void>;
  private readonly takes = new Map<string, Take>();
  private readonly removed = new Set<string>();
  private readonly withSketches = new WeakSet<Take>();
  private readonly watchedTabs = new Set<string>();
  private readonly listeners: (() => void)[] = [];
  private readonly channel = new BroadcastChannel('backpass');
  /** What changes while the store is busy goes out together, so that a fast upload does not swamp it. */
  private readonly unsent = new Map<string, Row>();
  private isSending = false;
  private addedCount = 0;

  constructor(private readonly store: Store) {
    this.loaded = store.load().then((rows) => this.apply(rows));
    this.channel.onmessage = async ({ data }: MessageEvent<News>) => {
      await this.loaded;
      if ('rows' in data) this.apply(data.rows);
      else this.forget(data.removed);
    };
    addEventListener('pagehide', () => this.send());
  }

  /** Oldest first. */
  get all(): Take[] {
    return [...this.takes.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  has(take: Take): boolean {
    return this.takes.has(take.id);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  add(name: string, state: Head['state'], recording?: Blob): Take {
    const createdAt = Date.now();
    const id = `${createdAt}-${`${this.addedCount++}`.padStart(6, '0')}-${THIS_TAB}`;
    const head = {
      name,
      createdAt,
      bytes: recording?.size,
      tab: THIS_TAB,
      state,
      tail: [],
      stableCount: 0,
      warnings: [],
    };
    const take = new Take(id, head);
    this.takes.set(id, take);
    this.withSketches.add(take);
    if (recording) this.attach(take, recording);
    this.update(take, {});
    return take;
  }

  attach(take: Take, recording: Blob): void {
    take.recording = recording;
    this.store.saveRecording(take.id, recording);
  }

  update(take: Take, fields: Partial<Head>, others: readonly Part[] = []): void {
    this.write(take, [{ kind: 'head', key: 0, value: { ...take.head, ...fields } }, ...others]);
  }

  write(take: Take, parts: readonly Part[]): void {
    if (!this.has(take)) return;
    const rows = parts.map((part) => ({ ...part, take: take.id }));
    for (const row of rows) this.unsent.set(keyOf(row), row);
    this.apply(rows);
    // Only what more words will soon follow may wait.
    if (!this.isSending || !take.isOpen || parts[0].kind !== 'head') this.send();
  }

  remove(takes: readonly Take[]): void {
    const removed = takes.map(({ id }) => id);
    this.tell({ removed });
    this.forget(removed);
  }

  async recordingOf(take: Take): Promise<Blob | undefined> {
    return take.recording ?? this.store.recordingOf(take.id);
  }

  /** They are most of a take's size, and so wait until it is looked at. */
  async loadSketches(take: Take): Promise<void> {
    if (this.withSketches.has(take)) return;
    this.withSketches.add(take);
    const rows = await this.store.sketchesOf(take.id);
    this.apply(rows.filter(({ key }) => !take.sketches.has(key)));
  }

  private async send(): Promise<void> {
    const rows = [...this.unsent.values()].filter(({ take }) => this.takes.has(take)).sort((a, b) => a.key - b.key);
    this.unsent.clear();
    this.isSending = rows.length > 0;
    if (!this.isSending) return;
    const saved = this.store.save(rows);
    this.tell({ rows });
    await saved;
    this.send();
  }

  private tell(news: News): void {
    this.channel.postMessage(news);
  }

  private apply(rows: readonly Row[]): void {
    for (const { take: id, kind, value } of rows) {
      if (kind !== 'head' || !value || this.removed.has(id)) continue;
      const take = this.takes.get(id) ?? new Take(id, value);
      this.takes.set(id, take);
      if (value.tab !== THIS_TAB) this.watch(value.tab);
    }
    for (const row of rows) this.takes.get(row.take)?.apply(row);
    this.notify();
  }

  private watch(tab: string): void {
    if (this.watchedTabs.has(tab)) return;
    const markTakes = (): void => {
      for (const take of this.takes.values()) if (take.head.tab === tab) take.closedTab = tab;
      this.watchedTabs.delete(tab);
      this.notify();
    };
    this.watchedTabs.add(tab);
    whenClosed(tab).then(markTakes);
  }

  /** Every tab removes them from the store, since one may have written more before it got the news. */
  private forget(ids: readonly string[]): void {
    for (const id of ids) {
      this.takes.delete(id);
      this.removed.add(id);
      this.store.remove(id);
    }
    this.notify();
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}

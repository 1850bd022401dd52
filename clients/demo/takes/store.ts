import { type IDBPDatabase, openDB } from 'idb';
import type { Part } from './take.js';

/** A part, with its take's id. */
export type Row = Part & { take: string };

/** What could not be kept: the words or the edits, or only what they can do without. */
export type Loss = 'words' | 'extras';

/** In the order in which they make room for words. */
const EXTRAS = ['recordings', 'sketches'] as const;
type Name = 'words' | (typeof EXTRAS)[number];

/** A copy of anything larger, which is mostly video, is not worth the user's disk. */
const MAX_RECORDING_BYTES = 2 ** 29;
const RETRY_MS = 3000;

export const keyOf = ({ take, kind, key }: Row): string => `${take} ${kind} ${key}`;
const rangeOf = (take: string): IDBKeyRange => IDBKeyRange.bound([take], [take, []]);

async function openDatabase(name: Name): Promise<IDBPDatabase> {
  return openDB(`backpass ${name}`, 1, { upgrade: (database) => database.createObjectStore(name) });
}

/** Keeps takes in the browser. No call fails: what cannot be kept is reported. */
export class Store {
  private readonly databases = new Map<Name, Promise<IDBPDatabase>>();
  /** The latest of each row of words, until the browser has it. */
  private readonly unsaved = new Map<string, Row>();
  /** Recordings are copied in turn, or one that is too large would take the others down with it. */
  private readonly uncopied = new Set<string>();
  private lastCopy = Promise.resolve();
  private readonly losses = new Set<Loss>();

  constructor(private readonly report: (losses: ReadonlySet<Loss>) => void) {}

  /** Of every take, but for the sketches. */
  load(): Promise<Row[]> {
    return this.open('words')
      .then((database) => database.getAll('words'))
      .catch(() => []);
  }

  sketchesOf(take: string): Promise<Row[]> {
    return this.open('sketches')
      .then((database) => database.getAll('sketches', rangeOf(take)))
      .catch(() => []);
  }

  recordingOf(take: string): Promise<Blob | undefined> {
    return this.open('recordings')
      .then((database) => database.get('recordings', [take]))
      .catch(() => undefined);
  }

  async save(rows: readonly Row[]): Promise<void> {
    const words = rows.filter(({ kind }) => kind !== 'sketch');
    const sketches = rows.filter(({ kind }) => kind === 'sketch');
    for (const row of words) this.unsaved.set(keyOf(row), row);
    this.write('sketches', sketches).catch(() => this.note('extras', true));
    if (!this.losses.has('words')) await this.saveWords(words).catch(() => void this.recover());
  }

  saveRecording(take: string, recording: Blob): void {
    if (recording.size > MAX_RECORDING_BYTES) return;
    this.uncopied.add(take);
    this.lastCopy = this.lastCopy.then(() => this.copy(take, recording)).catch(() => this.note('extras', true));
  }

  remove(take: string): void {
    for (const [key, row] of this.unsaved) if (row.take === take) this.unsaved.delete(key);
    this.uncopied.delete(take);
    for (const name of ['words', ...EXTRAS] as const) {
      this.open(name)
        .then((database) => database.delete(name, rangeOf(take)))
        .catch(() => {});
    }
    this.note('extras', false);
  }

  /** Each has a database of its own, so that words never wait for a recording to be copied. */
  private open(name: Name): Promise<IDBPDatabase> {
    const database = this.databases.get(name) ?? openDatabase(name);
    this.databases.set(name, database);
    return database;
  }

  private async copy(take: string, recording: Blob): Promise<void> {
    const database = await this.open('recordings');
    if (!this.uncopied.delete(take)) return;
    try {
      await database.put('recordings', recording, [take]);
    } catch (error) {
      // Chromium counts a refused recording against the quota until its database is written again.
      await database.delete('recordings', [take]);
      throw error;
    }
  }

  private async write(name: Name, rows: readonly Row[]): Promise<void> {
    if (rows.length === 0) return;
    const transaction = (await this.open(name)).transaction(name, 'readwrite');
    const { store } = transaction;
    for (const row of rows) {
      const key = [row.take, row.kind, row.key];
      // Only the transaction is sure to tell of a failure.
      (row.value === undefined ? store.delete(key) : store.put(row, key)).catch(() => {});
    }
    // Or a reload could come between the last request and the commit.
    transaction.commit();
    await transaction.done.catch((error) => Promise.reject(transaction.error ?? error));
  }

  private async saveWords(rows: readonly Row[]): Promise<void> {
    await this.write('words', rows);
    for (const row of rows) if (this.unsaved.get(keyOf(row)) === row) this.unsaved.delete(keyOf(row));
  }

  /** Tries until all words are saved. */
  private async recover(): Promise<void> {
    if (this.losses.has('words')) return;
    this.note('words', true);
    // A recording that is too large takes up the room until it is refused.
    await this.lastCopy;
    while (this.unsaved.size > 0) {
      const error = await this.saveWords([...this.unsaved.values()]).catch((cause) => cause);
      if (!error) continue;
      const hasRoom = error.name === 'QuotaExceededError' && (await this.makeRoom().catch(() => false));
      if (!hasRoom) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    this.note('words', false);
  }

  /** Gives up the oldest recording, or else the oldest take's sketches. Resolves to whether there was any. */
  private async makeRoom(): Promise<boolean> {
    for (const extra of EXTRAS) {
      const database = await this.open(extra);
      const [oldest] = (await database.getAllKeys(extra, null, 1)) as string[][];
      if (!oldest) continue;
      this.note('extras', true);
      await database.delete(extra, rangeOf(oldest[0]));
      return true;
    }
    return false;
  }

  private note(loss: Loss, isLost: boolean): void {
    if (isLost) this.losses.add(loss);
    else this.losses.delete(loss);
    this.report(this.losses);
  }
}

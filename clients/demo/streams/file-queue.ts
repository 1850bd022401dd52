/** Makes takes wait for the runner. */
import type { Shelf } from '../takes/shelf.js';
import { THIS_TAB } from '../takes/tabs.js';
import type { Take } from '../takes/take.js';

export interface NamedFile {
  /** With its path, if it came in a folder. */
  readonly name: string;
  readonly file: File;
}

export function canRepeat({ head, isOpen }: Take): boolean {
  return head.bytes !== undefined && !isOpen;
}

/** Whether it lacks words that the user has not chosen to do without. */
export function isLeftOver(take: Take): boolean {
  return canRepeat(take) && (take.state === 'interrupted' || (take.state === 'stopped' && !take.hasWords));
}

/** Returns the take that gets the new words. Corrections may not fit those, so a take that has some stays as it is. */
export async function repeat(shelf: Shelf, take: Take): Promise<Take> {
  const recording = take.corrections.size > 0 && (await shelf.recordingOf(take));
  if (recording) {
    if (take.state === 'interrupted') shelf.update(take, { state: 'stopped' });
    return shelf.add(take.head.name, 'waiting', recording);
  }
  shelf.update(take, { state: 'waiting', tab: THIS_TAB, fault: undefined, heardSeconds: 0, stableCount: 0 });
  return take;
}

/** A file whose take has lost it goes back to that take. */
export async function enqueue(shelf: Shelf, { name, file }: NamedFile): Promise<Take> {
  for (const take of shelf.all.filter(({ head }) => head.name === name && head.bytes === file.size)) {
    if (take.isOpen || (await shelf.recordingOf(take))) continue;
    shelf.attach(take, file);
    if (take.state !== 'done') return repeat(shelf, take);
    shelf.update(take, {});
    return take;
  }
  return shelf.add(name, 'waiting', file);
}

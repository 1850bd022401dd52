/** One pull, from the lock to the finished bundle. */
import { mkdir, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isFile } from '../bundle-file.js';
import type { HubModel } from '../hub-models.js';
import { compileInto, type Progress } from './compile.js';
import { Draft } from './draft.js';
import { Hub } from './hub.js';
import { readHubSettings } from './hub-settings.js';
import { withLock } from './lock.js';
import { formatBytes } from './progress.js';
import { proxiedFetch } from './proxy.js';
import { PullError } from './pull-error.js';
import { openFolder, type Source } from './source.js';

export interface PullJob {
  readonly model: HubModel;
  /** Of the bundle. */
  readonly path: string;
  /** Has the hub's files, which are then not downloaded. */
  readonly folder?: string;
}

export interface PullListener {
  note(text: string): void;
  /** How much of the weights' file has been read. */
  progress(bytes: number): void;
}

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const NO_RIGHT = ['EACCES', 'EPERM', 'EROFS', 'ENOTDIR', 'EEXIST'];
const OTHER_CACHE = 'set BACKPASS_CACHE to another folder';

export async function runPull({ model, path, folder }: PullJob, listener: PullListener): Promise<void> {
  const source = folder
    ? await openFolder(folder, model)
    : new Hub(model, readHubSettings(), await proxiedFetch(), listener.note);
  const onWait = (): void =>
    listener.note(`Waiting for another process that is pulling ${model.name}, or was just now.`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await withLock(path, onWait, async (lost) => {
      if (await isFile(path)) return;
      const draft = new Draft<Progress>(path);
      await draft.resume();
      await checkRoom(model, dirname(path), model.bundleBytes - draft.bytes);
      listener.note(announcement(model, source, path));
      if (draft.resumed) listener.note(`Going on from ${formatBytes(draft.resumed.position)}.`);
      await compileInto(draft, model, source, (bytes) => {
        lost.throwIfAborted();
        listener.progress(bytes);
      });
      listener.note(`${model.name} is ready, and its SHA-256 was right.`);
    });
  } catch (error) {
    const { code = '', path: culprit = path } = error as NodeJS.ErrnoException;
    if (NO_ROOM.includes(code)) throw noRoom(model, dirname(path));
    if (!NO_RIGHT.includes(code) || (folder && culprit.startsWith(folder) && !culprit.startsWith(path))) throw error;
    throw new PullError('disk', `Cannot write to ${dirname(path)} (${code}). Allow that, or ${OTHER_CACHE}.`);
  }
}

function announcement(model: HubModel, source: Source, path: string): string {
  const bytes = Object.values(model.files).reduce((sum, file) => sum + file.bytes, 0);
  return [
    `Getting ${model.title} (${model.repository}): ${formatBytes(bytes)} from ${source.name}, this once.`,
    `Its licence is ${model.licence}.`,
    `It is quantised to 8 bits as it arrives, and only those ${formatBytes(model.bundleBytes)} are kept, in ${path}`,
  ].join('\n');
}

async function checkRoom(model: HubModel, folder: string, neededBytes: number): Promise<void> {
  // Where the system does not say, a write will.
  const disk = await statfs(folder).catch(() => undefined);
  if (disk && disk.blocks > 0 && disk.bavail * disk.bsize < neededBytes) throw noRoom(model, folder);
}

function noRoom({ name, bundleBytes }: HubModel, folder: string): PullError {
  const fault = `${folder} has no room for the ${formatBytes(bundleBytes)} of ${name}.`;
  return new PullError('disk', `${fault} Free some space and try again, or ${OTHER_CACHE}.`);
}

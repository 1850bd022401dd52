/** Where pulled models are kept. */
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { FORMAT_VERSION } from '../../engine/model/bundle.js';
import type { HubModel } from './hub-models.js';

export function cacheFolder(): string {
  const { BACKPASS_CACHE, LOCALAPPDATA, XDG_CACHE_HOME = '' } = process.env;
  if (BACKPASS_CACHE) return resolve(BACKPASS_CACHE);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'backpass');
  if (process.platform === 'win32')
    return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'backpass', 'Cache');
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'), 'backpass');
}

/** Releases may share a cache, so the name has all that decides the bytes. */
export function cachedPath({ name, revision }: HubModel): string {
  return join(cacheFolder(), `${name}-${revision.slice(0, 12)}-v${FORMAT_VERSION}.backpass`);
}

/** Where a bundle lies until it is whole. */
export function draftPathOf(bundlePath: string): string {
  return `${bundlePath}.partial`;
}

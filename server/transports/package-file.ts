import { readFile } from 'node:fs/promises';

/** This module runs from `dist/server/transports/`. */
const PACKAGE_ROOT = new URL('../../../', import.meta.url);

/** One of the package's own files, for a route that serves it. */
export function readPackageFile(path: string): Promise<Uint8Array<ArrayBuffer>> {
  return readFile(new URL(path, PACKAGE_ROOT));
}

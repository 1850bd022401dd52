import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { HUB_MODELS, type HubModel } from '../../../cluster-runtime/startup/hub-models.js';
import { cachedPath, cacheFolder, draftPathOf } from '../../../cluster-runtime/startup/model-cache.js';
import { BUILT_IN_MODELS, bundlePath } from '../../../cluster-runtime/startup/model-files.js';
import { formatBytes } from '../../../cluster-runtime/startup/pull/progress.js';
import { printable } from '../terminal.js';

type Row = readonly [name: string, state: string, size: string, place: string];

async function rowFor(name: string, state: string, path: string): Promise<Row | undefined> {
  const found = await stat(path).catch(() => undefined);
  return found && [name, state, formatBytes(found.size), path];
}

async function hubRow(model: HubModel): Promise<Row> {
  const { name, files } = model;
  const path = cachedPath(model);
  const row = (await rowFor(name, 'pulled', path)) ?? (await rowFor(name, 'partly pulled', draftPathOf(path)));
  return (
    row ?? [name, 'not pulled', '', `\`backpass model pull ${name}\` downloads ${formatBytes(files.weights.bytes)}`]
  );
}

export async function printList(): Promise<void> {
  const folder = cacheFolder();
  const own = HUB_MODELS.map(cachedPath);
  const others = (await readdir(folder).catch(() => [])).filter(
    (file) =>
      /-[\da-f]{12}-v\d+\.backpass(\.partial)?$/.test(file) && !own.some((path) => join(folder, file).startsWith(path)),
  );
  const rows = await Promise.all([
    ...BUILT_IN_MODELS.map((name) => rowFor(name, 'built in', bundlePath(name))),
    ...HUB_MODELS.map(hubRow),
    ...others.map((file) => rowFor(file.split('-')[0], "another release's", join(folder, file))),
  ]);
  for (const [name, state, size, place] of rows.filter((row) => row !== undefined)) {
    console.log(printable(`${name.padEnd(10)}${state.padEnd(18)}${size.padStart(7)}  ${place}`));
  }
}

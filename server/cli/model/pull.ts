import { rm } from 'node:fs/promises';
import { isFile } from '../../../cluster-runtime/startup/bundle-file.js';
import { HUB_MODELS, hubModel } from '../../../cluster-runtime/startup/hub-models.js';
import { BUILT_IN_MODELS, bundlePath, loadBundle } from '../../../cluster-runtime/startup/model-files.js';
import { pull } from '../../../cluster-runtime/startup/pull/pull.js';
import { ModelError } from '../../../engine/model/errors.js';
import { printable, warn } from '../terminal.js';

/** Prints the bundle's path once it is there and sound. */
export async function pullModel(name: string, { from }: { from?: string }): Promise<void> {
  const model = hubModel(name);
  if (!model) {
    const fault = BUILT_IN_MODELS.includes(name)
      ? `${name} is built in.`
      : `There is no model ${JSON.stringify(name)}.`;
    throw new Error(`${fault} These can be pulled: ${HUB_MODELS.map((other) => other.name).join(', ')}.`);
  }
  const path = bundlePath(name);
  if ((await isFile(path)) && (await isDamaged(path))) {
    warn(`${path} is damaged, and will be replaced.`);
    await rm(path, { force: true });
  }
  if (!(await isFile(path))) await pull(model, { folder: from });
  console.log(printable(path));
}

function isDamaged(path: string): Promise<boolean> {
  return loadBundle(path, (size) => new Uint8Array(size)).then(
    () => false,
    (error) => {
      if (error instanceof ModelError) return true;
      throw error;
    },
  );
}

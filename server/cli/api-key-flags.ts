import { statSync } from 'node:fs';
import type { Option } from 'commander';
import { readSource } from '../../cluster-runtime/startup/source-files.js';
import { lineError } from '../../engine/text/text-file.js';
import { isValidKey, KEY_CURE } from '../access/api-keys.js';
import { flag } from './flags.js';
import { warn } from './terminal.js';

export interface KeyFlags {
  apiKey?: string | readonly string[];
  apiKeyFile?: string;
}

export function apiKeyFileFlag(help: string): Option {
  return flag('--api-key-file <file>', help);
}

/** The keys of `--api-key`, which may hold a list with commas, and then those of `--api-key-file`. No message shows one. */
export async function readApiKeys({ apiKey = [], apiKeyFile }: KeyFlags): Promise<string[]> {
  const given = [apiKey].flat().flatMap((list) => list.split(',').map((key) => key.trim()));
  if (given.some(namesFile)) {
    warn(
      'a key of --api-key names a file, and that name is now the key. To read keys from a file, use --api-key-file.',
    );
  }
  return apiKeyFile === undefined ? given : [...given, ...(await readKeyFile(apiKeyFile))];
}

function namesFile(key: string): boolean {
  try {
    return statSync(key).isFile();
  } catch {
    return /\.(txt|csv|keys?|env|json)$/i.test(key);
  }
}

async function readKeyFile(path: string): Promise<string[]> {
  const { readLines } = await import('../../engine/text/read-lines.js');
  const file = await readSource(path);
  // The reader's warning about an encoding would quote the line.
  const keys = readLines(file, () => {}).flatMap(({ text, number }) => {
    const some = text
      .replace(/(^|\s)#.*/, '')
      .split(',')
      .flatMap((key) => key.trim() || []);
    if (some.every(isValidKey)) return some;
    throw lineError(path, number, `is not a key. ${KEY_CURE.slice(0, -1)}`);
  });
  // A server with no key would admit everybody.
  if (keys.length === 0) throw new Error(`${path} has no key. Put one on each line.`);
  return keys;
}

/** A build's public surface as lists of short facts. A later release may add to a list, but must keep every fact. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Build } from './build.js';

export async function exportFacts(build: Build): Promise<string[]> {
  const { name, type, bin, exports } = build.packageJson;
  const facts = [`package ${name} of type ${type}`, ...Object.keys(bin).map((command) => `bin ${command}`)];
  for (const [entry, files] of Object.entries<Record<string, string>>(exports)) {
    const from = name + entry.slice(1);
    if (existsSync(join(build.root, files.types))) facts.push(`${from} has types`);
    for (const [exported, value] of Object.entries<{ prototype?: object }>(await build.import(files.default))) {
      facts.push(`${from} exports ${exported}: ${typeof value}`);
      if (value.prototype instanceof Error) facts.push(`${exported} is an Error`);
      for (const [owner, members] of [
        [exported, value],
        [`${exported}.prototype`, value.prototype ?? {}],
      ] as const) {
        const names = Object.getOwnPropertyNames(members).filter((member) => !(member in Object));
        facts.push(...names.map((member) => `${owner}.${member}`));
      }
    }
  }
  return facts;
}

/** What `--help` shows of each flag. */
export async function commandFacts(build: Build): Promise<string[]> {
  const facts: string[] = [];
  for (const command of ['serve', 'transcribe', 'bench', 'model build']) {
    const help = await build.run(...command.split(' '), '--help');
    for (const entry of help.split(/\n(?= {2}-)/).slice(1)) {
      const text = entry.split('\n\n')[0].replace(/\s+/g, ' ');
      const [, short, long, value] = /^ (?:(-\w), )?(--[\w-]+)(?: ([<[]\S+))?/.exec(text) ?? [];
      const found = [
        value ? `takes ${value.includes('...') ? 'several values' : 'a value'}` : 'is a switch',
        ...(short ? [`is also ${short}`] : []),
        ...(text.match(/(default|env): [^,)]+/g) ?? []),
        ...(/choices: ((?:"[^"]*",? ?)+)/.exec(text)?.[1].match(/"[^"]*"/g) ?? []).map((choice) => `accepts ${choice}`),
      ];
      facts.push(...found.map((fact) => `${command} ${long} ${fact}`));
    }
  }
  return facts;
}

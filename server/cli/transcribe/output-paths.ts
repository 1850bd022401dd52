import { fstatSync, type Stats } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import type { Format } from './formats.js';
import { hasRecordingName, type Input, statOf } from './inputs.js';
import { STANDARD_INPUT } from './recordings.js';

/** Names that differ only in case are one file on many disks. */
function keyOf(path: string): string {
  return resolve(path).normalize().toLowerCase();
}

/** `talk.mp3` gets `talk.srt`. Where that would be shared it gets `talk.mp3.srt`, and then `talk.mp3.2.srt`. */
function distinctPaths(recordings: readonly string[], extension: string): string[] {
  const plain = recordings.map((path) => path.slice(0, path.length - extname(path).length) + extension);
  const counts = new Map<string, number>();
  for (const key of plain.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const taken = new Set(counts.keys());
  return recordings.map((recording, index) => {
    if (counts.get(keyOf(plain[index])) === 1) return plain[index];
    let path = recording + extension;
    for (let number = 2; taken.has(keyOf(path)); number++) path = `${recording}.${number}${extension}`;
    taken.add(keyOf(path));
    return path;
  });
}

/** For each input, the file that its text goes to. Several may share one, and undefined is standard output. */
export function planOutputs(inputs: readonly Input[], format: Format, output?: string): (string | undefined)[] {
  const areMany = inputs.length > 1 || inputs[0].isInFolder;
  if (output === undefined || output === '-') {
    if (!format.isSubtitles || !(output ? inputs.length > 1 : areMany)) return inputs.map(() => undefined);
    if (output) throw new Error('Each recording needs subtitles of its own. Give --output a folder, or leave it out.');
    return distinctPaths(
      inputs.map(({ file, name }) => (file === STANDARD_INPUT ? name : file)),
      format.extension,
    );
  }
  const isFolder = statOf(output)?.isDirectory() ?? (/[/\\]$/.test(output) || (areMany && extname(output) === ''));
  if (isFolder)
    return distinctPaths(
      inputs.map(({ name }) => join(output, name)),
      format.extension,
    );
  if (!format.isSubtitles || inputs.length === 1) return inputs.map(() => output);
  throw new Error(`Each recording needs subtitles of its own, and ${output} is one file. Give --output a folder.`);
}

/** Files are compared, not names, as a link or another spelling may lead to the same one. */
export function refuseOverwriting(outputs: readonly (string | undefined)[], inputFiles: readonly string[]): void {
  const identityOf = (stats?: Stats): string | undefined => (stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined);
  const inputs = new Set(inputFiles.map((file) => identityOf(file === STANDARD_INPUT ? fstatSync(0) : statOf(file))));
  for (const output of new Set(outputs)) {
    const identity = output && identityOf(statOf(output));
    if (output === undefined || !identity) continue;
    if (inputs.has(identity))
      throw new Error(`${output} is an input, and is not overwritten. Choose another --output.`);
    if (hasRecordingName(output))
      throw new Error(`${output} is a recording, and is not overwritten. Choose another --output.`);
  }
}

import { fstatSync, type Stats } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { complain } from '../terminal.js';
import type { Format } from './formats.js';
import { type Input, isRecording, statOf } from './inputs.js';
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

interface Outputs {
  /** For each input, the file that its text goes to. Several may share one, and undefined is standard output. */
  readonly paths: readonly (string | undefined)[];
  /** Whether the names come from the recordings', and not from the user. */
  readonly areDerived: boolean;
}

export function planOutputs(inputs: readonly Input[], format: Format, output?: string): Outputs {
  const allTo = (path?: string): Outputs => ({ paths: inputs.map(() => path), areDerived: false });
  const eachTo = (recordingOf: (input: Input) => string): Outputs => ({
    paths: distinctPaths(inputs.map(recordingOf), format.extension),
    areDerived: true,
  });
  const areMany = inputs.length > 1 || inputs[0].isInFolder;
  if (output === undefined || output === '-') {
    if (!format.isSubtitles || !(output ? inputs.length > 1 : areMany)) return allTo(undefined);
    if (output) throw new Error('Each recording needs subtitles of its own. Give --output a folder, or leave it out.');
    return eachTo(({ file, name }) => (file === STANDARD_INPUT ? name : file));
  }
  const isFolder = statOf(output)?.isDirectory() ?? (/[/\\]$/.test(output) || (areMany && extname(output) === ''));
  if (isFolder) return eachTo(({ name }) => join(output, name));
  if (!format.isSubtitles || inputs.length === 1) return allTo(output);
  throw new Error(`Each recording needs subtitles of its own, and ${output} is one file. Give --output a folder.`);
}

/** Whether the recording is to be left out because its result is there. If so, it says that. */
function isSkipped(file: string, output?: string): boolean {
  if (output === undefined || !statOf(output)?.isFile()) return false;
  // That file is some other recording's result, and this audio may never come again.
  if (file === STANDARD_INPUT) throw new Error(`${output} exists. Give --overwrite, or choose another --output.`);
  complain(`${file}: skipped, since ${output} exists. --overwrite replaces it.`);
  return true;
}

/** The inputs whose results are to be written, each with its output. It says which it skips. */
export function dueOutputs<Own extends Input>(
  inputs: readonly Own[],
  format: Format,
  { output, overwrite }: { output?: string; overwrite?: boolean },
): { due: Own[]; outputs: (string | undefined)[]; mayReplace: boolean } {
  const { paths, areDerived } = planOutputs(inputs, format, output);
  const mayReplace = overwrite || !areDerived;
  const isDue = inputs.map(({ file }, index) => mayReplace || !isSkipped(file, paths[index]));
  return {
    due: inputs.filter((_, index) => isDue[index]),
    outputs: paths.filter((_, index) => isDue[index]),
    mayReplace,
  };
}

/** Files are compared, not names, as a link or another spelling may lead to the same one. */
export function refuseOverwriting(outputs: readonly (string | undefined)[], inputFiles: readonly string[]): void {
  const identityOf = (stats?: Stats): string | undefined => (stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined);
  const inputs = new Set(inputFiles.map((file) => identityOf(file === STANDARD_INPUT ? fstatSync(0) : statOf(file))));
  for (const output of new Set(outputs)) {
    const identity = output && identityOf(statOf(output));
    if (output === undefined || !identity) continue;
    if (inputs.has(identity)) throw new Error(`${output} is an input, and is not overwritten. Choose another output.`);
    if (isRecording(output))
      throw new Error(`${output} is a recording, and is not overwritten. Choose another output.`);
  }
}

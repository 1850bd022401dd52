import { basename, dirname, join } from 'node:path';
import { Command } from 'commander';
import { flag, switchFlag, withOptions } from '../flags.js';
import { warn } from '../terminal.js';
import { chooseFormat, type FormatFlags, formatFlags, layoutOf } from '../transcribe/format-flags.js';
import { render } from '../transcribe/formats.js';
import { type Input, isRecording } from '../transcribe/inputs.js';
import { dueOutputs, refuseOverwriting } from '../transcribe/output-paths.js';
import { STANDARD_INPUT } from '../transcribe/recordings.js';
import { openSinks } from '../transcribe/sinks.js';
import { type Result, readResults } from './results.js';

interface Flags extends FormatFlags {
  overwrite?: boolean;
}

interface SavedInput extends Input {
  readonly result: Result;
}

/** Its outputs are named after the saved file, or after its recording if that file has several. */
async function readInputs(path: string): Promise<SavedInput[]> {
  if (isRecording(path)) throw new Error(`${path} is a recording. Give it to "transcribe".`);
  const results = await readResults(path);
  return results.map((result) => {
    const own = path === STANDARD_INPUT ? 'stdin' : path;
    const name = basename(results.length > 1 ? (result.file ?? own) : own);
    return { result, name, file: join(dirname(path), name), isInFolder: false };
  });
}

async function renderAll(paths: string[], flags: Flags, command: Command): Promise<void> {
  const inputs: SavedInput[] = [];
  for (const path of paths) inputs.push(...(await readInputs(path)));
  const format = chooseFormat(flags, command);
  const { due, outputs, mayReplace } = dueOutputs(inputs, format, flags);
  refuseOverwriting(outputs, paths);
  for (const [place, sink] of openSinks(outputs, mayReplace).entries()) {
    const { result, file } = due[place];
    if (result.interrupted) warn(`${file} has only the start of its recording: it was interrupted.`);
    const layout = { ...layoutOf(flags), speakerNames: flags.speakerNames ?? result.speakerNames };
    sink.write(render(format.open(result.file ?? file, sink.isShared, layout), result));
    sink.release(true);
  }
}

export function renderCommand(): Command {
  const options = [
    ...formatFlags(),
    flag('-o, --output <path>', 'write to this file, or to one file for each result in this folder'),
    switchFlag('--overwrite', 'do not skip a result whose own output file exists'),
  ];
  return withOptions(new Command('render'), options)
    .description('write saved results in any format, with no recognition')
    .argument('<result...>', `files that --format json wrote; ${STANDARD_INPUT} is standard input`)
    .action(renderAll);
}

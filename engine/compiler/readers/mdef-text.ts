import { ModelError } from '../../model/errors.js';
import { readLines } from '../../text/read-lines.js';
import type { SourceFile, Warn } from '../../text/source-file.js';
import { lineError, quote, type TextLine } from '../../text/text-file.js';
import { type ModelDefinition, WordPosition } from '../sources.js';
import { createRows, type DefinitionSizes, findSizeFault } from './mdef-rows.js';

const FORMAT_VERSION = '0.3';
const COUNT_LINE = /^(\d+)\s+(n_\w+)$/;
const POSITIONS = new Map<string, number>([
  ['i', WordPosition.inside],
  ['b', WordPosition.first],
  ['e', WordPosition.last],
  ['s', WordPosition.alone],
]);

export function readTextDefinition(file: SourceFile, warn: Warn): ModelDefinition {
  const [version, ...lines] = readLines(file, warn).filter(({ text }) => !text.startsWith('#'));
  if (version?.text !== FORMAT_VERSION) {
    throw new ModelError(file.name, `is not a model definition: it starts with neither "BMDF" nor "${FORMAT_VERSION}"`);
  }
  const sizes = readSizes(file.name, lines);
  const rowLines = lines.filter(({ text }) => !COUNT_LINE.test(text));
  if (rowLines.length !== sizes.rowCount) {
    throw new ModelError(file.name, `has ${rowLines.length} models, but its header counts ${sizes.rowCount}`);
  }

  const rows = createRows(sizes);
  const phones: { name: string; isFiller: boolean }[] = [];
  const phoneIndices = new Map<string, number>();
  for (const [row, { text, number }] of rowLines.entries()) {
    const fail = (fault: string): never => {
      throw lineError(file.name, number, fault);
    };
    const phoneIndex = (name: string): number => phoneIndices.get(name) ?? fail(`has the unknown phone ${quote(name)}`);
    const below = (limit: number, what: string, field: string): number =>
      /^\d+$/.test(field) && Number(field) < limit ? Number(field) : fail(`uses ${what} ${quote(field)} of ${limit}`);

    const [base, left, right, position, attribute, matrix, ...states] = text.split(/\s+/);
    if (states.pop() !== 'N' || states.length !== sizes.statesPerPhone) {
      fail(`should end in ${sizes.statesPerPhone} tied states and "N"`);
    }
    if (row < sizes.phoneCount) {
      if (left !== '-' || right !== '-' || phoneIndices.has(base)) fail('should be a new phone without context');
      phoneIndices.set(base, row);
      phones.push({ name: base, isFiller: attribute === 'filler' });
    } else {
      rows.left[row] = phoneIndex(left);
      rows.right[row] = phoneIndex(right);
      rows.position[row] = POSITIONS.get(position) ?? fail(`has the unknown word position ${quote(position)}`);
    }
    rows.base[row] = phoneIndex(base);
    rows.transitionMatrix[row] = below(sizes.matrixCount, 'transition matrix', matrix);
    const tiedStates = states.map((state) => below(sizes.tiedStateCount, 'state', state));
    rows.tiedStates.set(tiedStates, row * sizes.statesPerPhone);
  }
  return { phones, ...rows };
}

function readSizes(fileName: string, lines: readonly TextLine[]): DefinitionSizes {
  const count = (name: string): number => {
    const line = lines.find(({ text }) => COUNT_LINE.exec(text)?.[2] === name);
    if (!line) throw new ModelError(fileName, `has no ${name} in its header`);
    return Number.parseInt(line.text, 10);
  };
  const phoneCount = count('n_base');
  const rowCount = phoneCount + count('n_tri');
  // The map counts each phone's exit as a state too.
  const statesPerPhone = count('n_state_map') / rowCount - 1;
  if (!Number.isInteger(statesPerPhone)) {
    throw new ModelError(fileName, `has an n_state_map that does not divide evenly among its ${rowCount} models`);
  }
  const tiedStateCount = count('n_tied_state');
  const sizes = { phoneCount, rowCount, statesPerPhone, tiedStateCount, matrixCount: count('n_tied_tmat') };
  const fault = findSizeFault(sizes);
  if (fault) throw new ModelError(fileName, fault);
  return sizes;
}

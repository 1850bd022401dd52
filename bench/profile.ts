/** Times every kernel inside a real recognition. The search's kernels change their state, and cannot be run alone. */
import { readFile } from 'node:fs/promises';
import type { Engine } from '../engine/controller/engine.js';
import { decodeAudio } from '../server/index.js';
import { kernelsFor } from './back-ends.js';
import { type Define, type Figures, parseCount, parseList, printColumns } from './command-line.js';
import { Rig } from './rig.js';
import { SAMPLE_RATE } from './speech-sets.js';
import { parseVariant, sampleFiles, VARIANT_NAMES } from './variants.js';

const WARM_UP_RUNS = 2;

type Kernel = (...operands: number[]) => unknown;

/** Adds up the milliseconds in each function of the native kernels and of every WebAssembly module. */
function startTimedEngine(rig: Rig, spentMs: Map<string, number>): Engine {
  const timed =
    (name: string, kernel: Kernel): Kernel =>
    (...operands) => {
      const startedAt = performance.now();
      const result = kernel(...operands);
      spentMs.set(name, (spentMs.get(name) ?? 0) + performance.now() - startedAt);
      return result;
    };
  const { Instance } = WebAssembly;
  WebAssembly.Instance = class {
    readonly exports: WebAssembly.Exports = {};
    constructor(module: WebAssembly.Module, imports?: WebAssembly.Imports) {
      for (const [name, value] of Object.entries(new Instance(module, imports).exports)) {
        this.exports[name] = typeof value === 'function' ? timed(name, value as Kernel) : value;
      }
    }
  };
  try {
    const native = Object.entries(rig.native ?? {}).map(([name, kernel]) => [name, timed(name, kernel as Kernel)]);
    return rig.startEngine(rig.native && Object.fromEntries(native));
  } finally {
    WebAssembly.Instance = Instance;
  }
}

async function measure(
  file: string | undefined,
  flags: { variants: string[]; backEnd: string; runs: number },
): Promise<void> {
  const samples = await decodeAudio(await readFile(file ?? sampleFiles()[0]), SAMPLE_RATE);
  const seconds = (flags.runs * samples.length) / SAMPLE_RATE;
  const columns: Record<string, Figures> = {};
  for (const variant of flags.variants) {
    const { model, quality } = parseVariant(variant);
    const rig = await Rig.load(model, kernelsFor(flags.backEnd));
    const spentMs = new Map<string, number>();
    const engine = startTimedEngine(rig, spentMs);
    const recognise = (runs: number): number => {
      spentMs.clear();
      const startedAt = performance.now();
      for (let run = 0; run < runs; run++) rig.recognize(engine, samples, quality);
      return performance.now() - startedAt;
    };
    recognise(WARM_UP_RUNS);
    const totalMs = recognise(flags.runs);
    const insideMs = [...spentMs.values()].reduce((sum, ms) => sum + ms, 0);
    spentMs.set('outside the kernels', totalMs - insideMs).set('total', totalMs);
    const costliestFirst = [...spentMs].sort(([, a], [, b]) => b - a);
    columns[variant] = Object.fromEntries(costliestFirst.map(([name, ms]) => [name, ms / seconds]));
  }
  printColumns('ms for a second of speech', columns);
}

export const profile: Define = (command) =>
  command
    .argument('[audio]', 'a recording; by default a sentence of 7 s')
    .option('--variants <list>', 'models, each with an optional quality', parseList(), VARIANT_NAMES)
    .option('--back-end <name>', 'auto, wasm, or an instruction set such as avx2', 'auto')
    .option('--runs <n>', 'how often it is recognised, after a warm-up', parseCount, 3)
    .action(measure);

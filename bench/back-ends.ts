/** A back end is `wasm`, or an instruction set of the native kernels. */
import type { Kernels } from '../cluster-runtime/kernel-choice.js';
import { chooseKernels, INSTRUCTION_SET_CAP, INSTRUCTION_SETS } from '../cluster-runtime/startup/native-addon.js';

/** What makes a program choose it. */
export function environmentFor(backEnd: string): Record<string, string> {
  if (backEnd === 'wasm') return { BACKPASS_KERNELS: 'wasm' };
  return { BACKPASS_KERNELS: 'native', [INSTRUCTION_SET_CAP]: backEnd };
}

/** `auto` is the fastest. Throws if this machine cannot run it. */
export function kernelsFor(backEnd: string): Kernels {
  if (backEnd === 'auto') return chooseKernels();
  const kernels = runnableKernels().find((kernels) => nameOf(kernels) === backEnd);
  if (!kernels) throw new Error(`This machine runs ${runnableKernels().map(nameOf).join(', ')}, and not ${backEnd}.`);
  return kernels;
}

export function nameOf(kernels: Kernels): string {
  return kernels.backend === 'native' ? kernels.instructionSet : 'wasm';
}

/** The slowest first. */
export function runnableKernels(): Kernels[] {
  const [wasm, best] = [chooseKernels('wasm'), chooseKernels()];
  if (best.backend === 'wasm') return [wasm];
  const sets = INSTRUCTION_SETS[process.arch] ?? [];
  const runnable = sets.slice(0, sets.indexOf(best.instructionSet) + 1);
  return [wasm, ...runnable.map((instructionSet) => ({ ...best, instructionSet }))];
}

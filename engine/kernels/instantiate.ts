import type { Heap } from '../memory/heap.js';

/** The builds of one module that `scripts/build-kernels.ts` compiled, in base 64. They give the same results. */
export interface Binary {
  readonly plain: string;
  /** With relaxed SIMD, if the module has a use for it. */
  readonly relaxed?: string;
}

const compiled = new Map<string, WebAssembly.Module>();
let allowsRelaxed = true;

/** Whether the kernels that this thread loads from now on may use relaxed SIMD. For tests and benchmarks. */
export function allowRelaxedSimd(isAllowed: boolean): void {
  allowsRelaxed = isAllowed;
}

/** The build that this runtime gets. */
export function chooseBuild({ plain, relaxed }: Binary): string {
  return allowsRelaxed && relaxed && (compiled.has(relaxed) || WebAssembly.validate(decode(relaxed))) ? relaxed : plain;
}

/** Binds a module to the shared memory. */
export function instantiate<Exports>(binary: Binary, heap: Heap): Exports {
  const build = chooseBuild(binary);
  let module = compiled.get(build);
  if (!module) {
    module = new WebAssembly.Module(decode(build));
    compiled.set(build, module);
  }
  return new WebAssembly.Instance(module, { env: { memory: heap.memory as WebAssembly.Memory } }).exports as Exports;
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

import type { Heap } from '../memory/heap.js';

const compiled = new Map<string, WebAssembly.Module>();

/** Binds one of the modules that `scripts/build-kernels.ts` compiled to the shared memory. */
export function instantiate<Exports>(base64: string, heap: Heap): Exports {
  let module = compiled.get(base64);
  if (!module) {
    module = new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    compiled.set(base64, module);
  }
  return new WebAssembly.Instance(module, { env: { memory: heap.memory } }).exports as Exports;
}

// Recognises a file with each build of the kernels. Deno runs it, since Node 20 has no relaxed SIMD.
import { readFileSync } from 'node:fs';
import { loadBundle } from '../../dist/cluster-runtime/startup/model-files.js';
import { Engine } from '../../dist/engine/controller/engine.js';
import { Recognizer } from '../../dist/engine/controller/recognizer.js';
import { resolveSettings } from '../../dist/engine/controller/settings.js';
import { BINARY } from '../../dist/engine/kernels/generated/network.js';
import { allowRelaxedSimd, chooseBuild } from '../../dist/engine/kernels/instantiate.js';
import { Arena } from '../../dist/engine/memory/arena.js';
import { Heap, RESERVED_BYTES } from '../../dist/engine/memory/heap.js';
import { decodeAudio } from '../../dist/server/audio/decode-audio.js';

const [model, file] = process.argv.slice(2);
const samples = await decodeAudio(readFileSync(file), 16_000);
const heap = Heap.create(2 ** 29);
const arena = new Arena(heap, { address: RESERVED_BYTES, bytes: 2 ** 29 - RESERVED_BYTES });
const bundle = await loadBundle(model, (bytes) => heap.bytes(arena.allocate(bytes), bytes));

const runs = [true, false].map((isAllowed) => {
  allowRelaxedSimd(isAllowed);
  const events = [];
  const engine = new Engine(arena, [{ address: bundle.byteOffset, bytes: bundle.length }]);
  const recognizer = new Recognizer(engine, arena, resolveSettings({ graph: true }), (event) => events.push(event));
  recognizer.write(samples);
  recognizer.flush();
  return { isRelaxed: chooseBuild(BINARY) === BINARY.relaxed, events };
});
console.log(JSON.stringify(runs));

// A real worker on a slow host: each chunk takes as many milliseconds more as the test has put in `delay`.
import { workerData } from 'node:worker_threads';
import { ForwardStage } from '../../../dist/engine/controller/forward-stage.js';

const { searchChunk } = ForwardStage.prototype;
const neverSet = new Int32Array(new SharedArrayBuffer(4));
ForwardStage.prototype.searchChunk = function () {
  Atomics.wait(neverSet, 0, 0, Atomics.load(workerData.delay, 0));
  searchChunk.call(this);
};

await import('../../../dist/cluster-runtime/startup/worker-main.js');

// A real worker that misbehaves when it meets a session with a certain pauseMs, or in the middle of a helper's part.
import { parentPort, workerData } from 'node:worker_threads';
import { JobRunner } from '../../dist/cluster-runtime/job-runner.js';
import { SharedWork } from '../../dist/cluster-runtime/work-sharing/shared-work.js';
import { BackwardStage } from '../../dist/engine/controller/backward-stage.js';
import { ForwardStage } from '../../dist/engine/controller/forward-stage.js';

const FAULTS = {
  throws() {
    throw new Error('A made-up fault.');
  },
  traps: (engine) => engine.kernels.beginFrame(2 ** 31 - 8, 0),
  hangs() {
    new BroadcastChannel('hangs').postMessage(null);
    for (;;);
  },
  exits: () => process.exit(1),
  /** The block lasts until the test opens the gate. */
  lingers() {
    new BroadcastChannel('hangs').postMessage(null);
    while (Atomics.wait(gate, 0, 0, 1) === 'timed-out') runner.sharing.giveWay();
  },
};
const { fault, place, pauseMs, gate } = workerData.sabotage;

function before(prototype, method, step) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    step(this, ...args);
    return original.apply(this, args);
  };
}

if (place === 'chunk') {
  before(
    ForwardStage.prototype,
    'searchChunk',
    (stage) => stage.settings.pauseMs === pauseMs && FAULTS[fault](runner.engine),
  );
} else if (place === 'block') {
  before(
    BackwardStage.prototype,
    'addBlock',
    ({ settings }) => settings.pauseMs === pauseMs && FAULTS[fault](runner.engine),
  );
} else if (!workerData.isReplacement) {
  before(SharedWork.prototype, 'runPart', (sharing, slot) => slot !== sharing.own && FAULTS[fault](runner.engine));
}

const runner = new JobRunner(workerData, (report) => parentPort.postMessage(report));
parentPort.on('message', (order) => runner.obey(order));
parentPort.postMessage('ready');

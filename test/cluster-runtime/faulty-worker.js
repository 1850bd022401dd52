// A real worker that misbehaves when it meets a session with a certain pauseMs, or in the middle of a helper's part.
import { parentPort, workerData } from 'node:worker_threads';
import { SharedCrew } from '../../dist/cluster-runtime/crew/shared-crew.js';
import { JobRunner } from '../../dist/cluster-runtime/job-runner.js';
import { ForwardStage } from '../../dist/engine/controller/forward-stage.js';
import { Utterances } from '../../dist/engine/controller/utterances.js';

const FAULTS = {
  throws() {
    throw new Error('A made-up fault.');
  },
  traps: (engine) => engine.kernels.beginFrame(2 ** 31 - 8, 0),
  hangs() {
    for (;;);
  },
  exits: () => process.exit(1),
};
const { fault, place, pauseMs } = workerData.sabotage;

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
    (stage) => stage.settings.pauseMs === pauseMs && FAULTS[fault](stage.engine),
  );
} else if (place === 'block') {
  before(
    Utterances.prototype,
    'addBlock',
    (_, { settings, engine }) => settings.pauseMs === pauseMs && FAULTS[fault](engine),
  );
} else if (!workerData.isReplacement) {
  before(SharedCrew.prototype, 'runPart', (crew, station) => station !== crew.own && FAULTS[fault](runner.engine));
}

const runner = new JobRunner(workerData, (report) => parentPort.postMessage(report));
parentPort.on('message', (order) => runner.obey(order));
parentPort.postMessage('ready');

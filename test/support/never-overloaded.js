// On a slow machine a server would refuse or close the tests' streams, so here it learns neither its costs nor that it is
// late. The tests of overload undo this. Plain JavaScript, since the tests' child processes load it too.
import { isMainThread } from 'node:worker_threads';

export const real = {};

if (isMainThread) {
  const { Load } = await import('../../dist/cluster-runtime/scheduling/load.js');
  const { Admission } = await import('../../dist/server/recognition/admission.js');
  real.liveJobStarted = Load.prototype.liveJobStarted;
  real.estimateCosts = Admission.prototype.estimateCosts;
  Load.prototype.liveJobStarted = () => {};
  Admission.prototype.estimateCosts = async () => {};
}

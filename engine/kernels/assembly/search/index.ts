export { advanceBackward, startBackward } from './backward';
export { advanceForward, closeWords, startForward } from './forward';
export { trigramLogProb } from './language';
export { pruneLattice } from './lattice';
export { spreadWordEnds } from './word-ends';
export { bindWorkspace } from './workspace';

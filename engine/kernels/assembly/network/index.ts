export { gate, gelu } from './activations';
export { attend, rotate, writeKvCache } from './attention';
export { stepLstm } from './lstm';
export { multiply, readWeights } from './matrix';
export { add, filter, normalize, scaleAndShift, sumOfSquares } from './rows';
export { findAbove, logSumExp, relateToBest } from './scores';

export { gate, gelu, glu, rectify, silu } from './activations';
export { attend, attendByDistance, rotate, writeKvCache } from './attention';
export { narrowHeads, widenHeads } from './byte-heads';
export { convolve } from './convolution';
export { stepLstm } from './lstm';
export { multiply, multiplyPart, readWeights } from './matrix';
export { add, filter, normalize, scaleAndShift, sumOfSquares } from './rows';
export { findAbove, findBest, logSumExp, relateToBest } from './scores';

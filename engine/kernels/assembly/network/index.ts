export { gate, gelu, tanh } from './activations';
export { attend, remember, rotate } from './attention';
export { multiply, readWeights } from './matrix';
export { add, blend, filter, normalize, scaleChannels, sum, sumOfSquares } from './rows';
export { findAbove, logSumExp, relateToBest } from './scores';

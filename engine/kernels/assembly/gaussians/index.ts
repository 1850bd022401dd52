export { scoreMixtures } from './mixtures';
export { shortlistGaussians } from './shortlists';

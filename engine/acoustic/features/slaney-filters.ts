import { type FilterWeights, tabulate } from './cepstra-tables.js';

const UPPER_HZ = 8000;

/** Triangles of one area, evenly spaced on a scale that is linear up to 1 kHz, or 15 mel, and logarithmic above. */
export function slaneyFilters(bands: number, fftSize: number, sampleRate: number, area = 1): FilterWeights[] {
  const logStep = Math.log(6.4) / 27;
  const upperMel = 15 + Math.log(UPPER_HZ / 1000) / logStep;
  const corners = tabulate(bands + 2, (corner) => {
    const mel = (corner * upperMel) / (bands + 1);
    return mel < 15 ? (1000 * mel) / 15 : 1000 * Math.exp((mel - 15) * logStep);
  });
  const binHz = sampleRate / fftSize;
  return tabulate(bands, (band) => {
    const [left, peak, right] = corners.slice(band);
    const [firstBin, endBin] = [left, right].map((hz) => Math.min(fftSize / 2, Math.ceil(hz / binHz)));
    const weights = tabulate(endBin - firstBin, (index) => {
      const hz = (firstBin + index) * binHz;
      return (Math.min((hz - left) / (peak - left), (right - hz) / (right - peak)) * 2 * area) / (right - left);
    });
    return { firstBin, weights };
  });
}

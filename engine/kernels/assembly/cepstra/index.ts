import { appendHop, prepareFrame } from './framing';
import { FrontEnd, LANES, MelFilter, StreamState } from './generated/layouts';
import { computeBinPowers } from './spectrum';
import { suppressNoise } from './suppression';
import { element, loadVector, multiply, naturalLog, storeVector, sumLanes } from './vectors';

/** Added to each band's energy, so that silence has a logarithm. */
const ENERGY_FLOOR: f32 = 1e-4;

export function advance(frontEnd: FrontEnd, stream: StreamState, hop: usize, cepstra: usize): bool {
  appendHop(frontEnd, stream, hop);
  stream.hopCount = min(stream.hopCount + 1, frontEnd.hopsPerWindow);
  if (stream.hopCount < frontEnd.hopsPerWindow) return false;

  prepareFrame(frontEnd, stream);
  computeBinPowers(frontEnd);
  const totalEnergy = computeBandEnergies(frontEnd);
  // A muted microphone says nothing about the room: tracking it would wipe out the noise estimate for seconds.
  if (frontEnd.removesNoise && totalEnergy > ENERGY_FLOOR) suppressNoise(frontEnd, stream);
  writeCepstra(frontEnd, cepstra);
  return true;
}

/** Fills `bandEnergies` from a window's samples, with no memory of those before. */
export function measureBands(frontEnd: FrontEnd, samples: usize): void {
  for (let index = 0; index < frontEnd.windowSamples; index += LANES) {
    storeVector(frontEnd.frame, index, f32x4.mul(loadVector(samples, index), loadVector(frontEnd.window, index)));
  }
  computeBinPowers(frontEnd);
  computeBandEnergies(frontEnd);
}

/** Returns their sum. */
function computeBandEnergies(frontEnd: FrontEnd): f32 {
  let total: f32 = 0;
  for (let band = 0; band < frontEnd.filterCount; band++) {
    const filter = MelFilter.at(frontEnd.filters, band);
    const powers = element(frontEnd.binPowers, filter.firstBin);
    let sums = f32x4.splat(0);
    for (let bin = 0; bin < filter.binCount; bin += LANES) {
      sums = f32x4.add(sums, f32x4.mul(loadVector(powers, bin), loadVector(filter.weights, bin)));
    }
    const energy = sumLanes(sums);
    store<f32>(element(frontEnd.bandEnergies, band), energy);
    total += energy;
  }
  return total;
}

function writeCepstra(frontEnd: FrontEnd, cepstra: usize): void {
  const logEnergies = frontEnd.logEnergies;
  for (let band = 0; band < frontEnd.filterCount; band += LANES) {
    const energy = f32x4.add(loadVector(frontEnd.bandEnergies, band), f32x4.splat(ENERGY_FLOOR));
    storeVector(logEnergies, band, naturalLog(energy));
  }
  multiply(logEnergies, frontEnd.filterCount, frontEnd.cosineTransform, cepstra, frontEnd.cepstrumCount);
}

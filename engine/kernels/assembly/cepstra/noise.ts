/**
 * Noise subtraction in the mel bands, with the constants that Sphinx models were trained with. The noise is the low
 * envelope of each band's power; what is left over it, after temporal masking, sets the band's gain.
 */
import { FrontEnd, LANES, StreamState } from './generated/layouts';
import { loadVector, multiply, scale, storeVector } from './vectors';

/** Each of these is the share of the old value that a frame keeps. */
const POWER_MEMORY: f32 = 0.7;
const RISING_ENVELOPE_MEMORY: f32 = 0.995;
const FALLING_ENVELOPE_MEMORY: f32 = 0.5;
const PEAK_MEMORY: f32 = 0.85;

const MASKED_SHARE_OF_PEAK: f32 = 0.2;
const MIN_SIGNAL: f32 = 1;
const MAX_GAIN: f32 = 20;
/** Keeps a band without energy from dividing by zero, or decaying into slow subnormal numbers. */
const MIN_POWER: f32 = 1e-20;

export function suppressNoise(frontEnd: FrontEnd, stream: StreamState): void {
  const energies = frontEnd.bandEnergies;
  const filterCount = frontEnd.filterCount;
  for (let band = 0; band < filterCount; band += LANES) {
    const energy = f32x4.pmax(loadVector(energies, band), f32x4.splat(MIN_POWER));
    if (!stream.hasNoiseEstimate) startTracking(stream, band, energy);
    storeVector(frontEnd.gains, band, trackGain(stream, band, energy));
  }
  stream.hasNoiseEstimate = 1;

  multiply(frontEnd.gains, filterCount, frontEnd.gainSmoothing, frontEnd.smoothGains, filterCount);
  for (let band = 0; band < filterCount; band += LANES) {
    storeVector(energies, band, f32x4.mul(loadVector(energies, band), loadVector(frontEnd.smoothGains, band)));
  }
}

function startTracking(stream: StreamState, band: i32, energy: v128): void {
  storeVector(stream.smoothPower, band, energy);
  storeVector(stream.noisePower, band, scale(energy, 1 / MAX_GAIN));
  storeVector(stream.signalFloor, band, scale(energy, 1 / MAX_GAIN));
}

function trackGain(stream: StreamState, band: i32, energy: v128): v128 {
  const power = blend(loadVector(stream.smoothPower, band), energy, f32x4.splat(POWER_MEMORY));
  storeVector(stream.smoothPower, band, power);
  const noise = trackLowEnvelope(stream.noisePower, band, power);
  const signal = f32x4.pmax(f32x4.sub(power, noise), f32x4.splat(MIN_SIGNAL));
  const floor = trackLowEnvelope(stream.signalFloor, band, signal);
  const gain = f32x4.div(f32x4.pmax(maskAfterPeak(stream.signalPeak, band, signal), floor), power);
  return f32x4.pmin(f32x4.pmax(gain, f32x4.splat(1 / MAX_GAIN)), f32x4.splat(MAX_GAIN));
}

function trackLowEnvelope(envelopes: usize, band: i32, value: v128): v128 {
  const previous = loadVector(envelopes, band);
  const isRising = f32x4.ge(value, previous);
  const memory = v128.bitselect(f32x4.splat(RISING_ENVELOPE_MEMORY), f32x4.splat(FALLING_ENVELOPE_MEMORY), isRising);
  const envelope = blend(previous, value, memory);
  storeVector(envelopes, band, envelope);
  return envelope;
}

/** A signal that falls faster than its last peak decays is taken for that peak's echo. */
function maskAfterPeak(peaks: usize, band: i32, signal: v128): v128 {
  const peak = scale(loadVector(peaks, band), PEAK_MEMORY);
  storeVector(peaks, band, f32x4.pmax(peak, signal));
  return v128.bitselect(scale(peak, MASKED_SHARE_OF_PEAK), signal, f32x4.lt(signal, scale(peak, PEAK_MEMORY)));
}

function blend(previous: v128, value: v128, memory: v128): v128 {
  return f32x4.add(f32x4.mul(previous, memory), f32x4.mul(value, f32x4.sub(f32x4.splat(1), memory)));
}

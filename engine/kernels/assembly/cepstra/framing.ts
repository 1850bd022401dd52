import { FrontEnd, LANES, StreamState } from './generated/layouts';
import { element, loadVector, scale, storeVector, sumLanes } from './vectors';

/** Sphinx models were trained on the values of 16-bit samples. */
const FULL_SCALE: f32 = 32768;
/** Leaves room for a resampler's overshoot. */
const MAX_SAMPLE: f32 = 4;

/** Drops the stream's oldest hop and adds this one. */
export function appendHop(frontEnd: FrontEnd, stream: StreamState, hop: usize): void {
  const samples = stream.samples;
  const hopSamples = frontEnd.hopSamples;
  const keptSamples = 1 + (frontEnd.hopsPerWindow - 1) * hopSamples;
  for (let index = 0; index < keptSamples; index += LANES) {
    storeVector(samples, index, loadVector(samples, index + hopSamples));
  }

  let index = 0;
  for (; index + LANES <= hopSamples; index += LANES) {
    storeVector(samples, keptSamples + index, toSampleValues(loadVector(hop, index)));
  }
  for (; index < hopSamples; index++) {
    storeVector(samples, keptSamples + index, toSampleValues(v128.load32_zero(element(hop, index))));
  }
}

/** One NaN or infinity would stay in the noise estimate for ever, so none gets in. */
function toSampleValues(samples: v128): v128 {
  const numbers = v128.and(samples, f32x4.eq(samples, samples));
  return scale(f32x4.pmin(f32x4.pmax(numbers, f32x4.splat(-MAX_SAMPLE)), f32x4.splat(MAX_SAMPLE)), FULL_SCALE);
}

/** Fills `frame` with the stream's window: pre-emphasised, centred if the model wants that, and tapered. */
export function prepareFrame(frontEnd: FrontEnd, stream: StreamState): void {
  const samples = stream.samples;
  const frame = frontEnd.frame;
  const window = frontEnd.window;
  const windowSamples = frontEnd.windowSamples;
  const preEmphasis = frontEnd.preEmphasis;
  for (let index = 0; index < windowSamples; index += LANES) {
    storeVector(
      frame,
      index,
      f32x4.sub(loadVector(samples, index + 1), scale(loadVector(samples, index), preEmphasis)),
    );
  }
  const offset = f32x4.splat(frontEnd.removesDc ? mean(frame, windowSamples) : 0);
  for (let index = 0; index < windowSamples; index += LANES) {
    storeVector(frame, index, f32x4.mul(f32x4.sub(loadVector(frame, index), offset), loadVector(window, index)));
  }
}

function mean(values: usize, count: i32): f32 {
  let sums = f32x4.splat(0);
  let index = 0;
  for (; index + LANES <= count; index += LANES) sums = f32x4.add(sums, loadVector(values, index));
  for (; index < count; index++) sums = f32x4.add(sums, v128.load32_zero(element(values, index)));
  return sumLanes(sums) / <f32>count;
}

/** Heads as a session keeps them: for each, what one step is worth (f32), and then a byte for each channel. */
import { BYTE_AMPLITUDE } from './generated/layouts';
import { roundToIntegers } from './lanes';
import { peakOf } from './quantize';

/** `size` is a multiple of 8. */
export function narrowHeads(input: usize, size: i32, count: i32, output: usize): void {
  for (; count > 0; count--) {
    const peak = peakOf(input, size);
    const factors = f32x4.splat(<f32>BYTE_AMPLITUDE / peak);
    store<f32>(output, peak / <f32>BYTE_AMPLITUDE);
    output += 4;
    for (const end = output + size; output < end; input += 32, output += 8) {
      const low = roundToIntegers(f32x4.mul(v128.load(input), factors));
      const shorts = i16x8.narrow_i32x4_s(low, roundToIntegers(f32x4.mul(v128.load(input, 16), factors)));
      v128.store64_lane(output, i8x16.narrow_i16x8_s(shorts, shorts), 0);
    }
  }
}

export function widenHeads(input: usize, size: i32, count: i32, output: usize): void {
  for (; count > 0; count--) {
    const steps = v128.load32_splat(input);
    input += 4;
    for (const end = input + size; input < end; input += 8, output += 32) {
      const shorts = v128.load8x8_s(input);
      v128.store(output, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(shorts)), steps));
      v128.store(output, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(shorts)), steps), 16);
    }
  }
}

import { Plane } from './generated/layouts';
import { rectified } from './lanes';

/** Output row r is made of the input rows from 2r to 2r + 2. */
export function convolve(planeAddress: usize, input: usize, rows: i32, output: usize): void {
  const plane = Plane.at(planeAddress);
  const tapBytes = (<usize>plane.channels) << 2;
  const bandBytes: usize = plane.spreads ? 4 : tapBytes;
  const rowBytes = 2 * plane.bands * bandBytes;
  for (; rows > 0; rows--, input += 2 * rowBytes) {
    for (let band = 0; band < plane.bands; band++) {
      const corner = input + (2 * band - 1) * bandBytes;
      for (let at: usize = 0; at < tapBytes; at += 16, output += 16) {
        const taps = plane.taps + at;
        let sums = v128.load(taps + 9 * tapBytes);
        // @unroll
        for (let tap = 0; tap < 9; tap++) {
          if (band > 0 || tap % 3 > 0) {
            const from = corner + (tap / 3) * rowBytes + (tap % 3) * bandBytes;
            const x = plane.spreads ? v128.load32_splat(from) : v128.load(from + at);
            sums = f32x4.add(sums, f32x4.mul(x, v128.load(taps + tap * tapBytes)));
          }
        }
        v128.store(output, plane.spreads ? rectified(sums) : sums);
      }
    }
  }
}

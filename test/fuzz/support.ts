/** `npm run bench -- fuzz` sets these, for a longer run with other cases. */
import fc from 'fast-check';
import { expect } from 'vitest';

const EFFORT = Number(process.env.FUZZ_EFFORT ?? 1);
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const MAX_ALLOCATED_BYTES = 256 * 2 ** 20;

/** What breaks a count, a length or a number, in binary or in text. */
const SPLICES = [
  ...['\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0', '\0\0\0\x40', '\0\0\xc0\x7f', '\x80', '\xff\xfe'],
  ...['0', '-1', '2000000000', '1e999', 'NaN', 'null', '__proto__', '\n', ' ', '"', '\\', ...'()[]{}<>|*+;=/'],
].map((text) => Buffer.from(text, 'latin1'));

/** Copies of the bytes with a few parts overwritten, put in, repeated or cut out, mostly within the first `head`. */
export function mutated(original: Uint8Array | string, head = Infinity): fc.Arbitrary<Buffer> {
  const bytes = Buffer.from(original as string);
  const anywhere = (length: number) => fc.noBias(fc.nat(Math.min(length, bytes.length)));
  const edit = fc.record({
    kind: fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'repeat', 'remove', 'truncate'),
    place: fc.oneof(anywhere(head), anywhere(head), anywhere(Infinity)),
    part: fc.oneof(fc.constantFrom(...SPLICES), fc.uint8Array({ minLength: 1, maxLength: 2 })),
    length: fc.integer({ min: 1, max: 40 }),
  });
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((current, { kind, place, part, length }) => {
      const [before, after] = [current.subarray(0, place), current.subarray(place)];
      const rest = {
        overwrite: [part, after.subarray(part.length)],
        insert: [part, after],
        repeat: [after.subarray(0, length), after],
        remove: [after.subarray(length)],
        truncate: [],
      }[kind];
      return Buffer.concat([before, ...rest]);
    }, bytes),
  );
}

/** Each input must be read or get the error of that name, with no huge allocation. A hang is the test's time-out. */
export async function expectOnlyTypedErrors<Input>(
  inputs: fc.Arbitrary<Input>,
  read: (input: Input) => unknown,
  errorName: string,
  runs: number,
): Promise<void> {
  const property = fc.asyncProperty(inputs, async (input) => {
    const before = process.memoryUsage().arrayBuffers;
    try {
      await read(input);
    } catch (error) {
      if ((error as Error).name !== errorName) throw error;
    }
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(MAX_ALLOCATED_BYTES);
  });
  await fc.assert(property, { seed: SEED, numRuns: runs * EFFORT, endOnFailure: true });
}

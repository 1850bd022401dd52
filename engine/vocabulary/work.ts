/** A long computation. It yields wherever its thread may turn to something else. */
export type Work<Result> = Generator<void, Result, void>;

/** Streams that share the thread wait about this long for it. */
const SLICE_MS = 8;

export async function runInSlices<Result>(work: Work<Result>): Promise<Result> {
  for (let sliceEnd = performance.now() + SLICE_MS; ; ) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
}

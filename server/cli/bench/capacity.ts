export const MAX_STREAMS = 10_000;
/** The search ends when the capacity is known to within this share. Runs differ by more than that. */
const TOLERANCE = 0.05;
/** Queues grow long before the cores are full. */
const USABLE_SHARE = 0.85;
const LEAST_GROWTH = 1.15;
/** An estimate that fails is seldom far out, so the next probe is this share of it and not half. */
const RETREAT = 0.85;

export interface Probe {
  readonly streams: number;
  readonly holdsBudget: boolean;
  readonly server: { readonly streamsPerCore: number | null } | null;
}

/** The probe with the most streams that held. */
export function bestOf<Result extends Probe>(probes: readonly Result[]): Result | undefined {
  return probes.filter(({ holdsBudget }) => holdsBudget).sort((a, b) => b.streams - a.streams)[0];
}

/** How many streams to try next, or nothing when the search is over. */
function nextStreams(probes: readonly Probe[], cores: number): number | undefined {
  const best = bestOf(probes);
  const held = best?.streams ?? 0;
  const failures = probes.filter(({ holdsBudget }) => !holdsBudget).map(({ streams }) => streams);
  const streamsPerCore = best?.server?.streamsPerCore;
  if (failures.length === 0) {
    const estimate = streamsPerCore ? USABLE_SHARE * cores * streamsPerCore : 2 * held;
    return held < MAX_STREAMS ? Math.min(MAX_STREAMS, Math.ceil(Math.max(estimate, LEAST_GROWTH * held))) : undefined;
  }
  const failed = Math.min(...failures);
  if (failed - held <= Math.max(1, TOLERANCE * held)) return undefined;
  const middle = Math.floor((held + failed) / 2);
  const wasNear = failures.length === 1 && (streamsPerCore || !best);
  return wasNear ? Math.max(middle, Math.floor(RETREAT * failed)) : middle;
}

/** Grows the load to what its CPU time suggests, or doubles it where that is unknown, until it fails. Then bisects. */
export async function searchCapacity<Result extends Probe>(
  firstStreams: number,
  cores: number,
  probe: (streams: number) => Promise<Result>,
): Promise<Result[]> {
  const probes: Result[] = [];
  for (let streams: number | undefined = firstStreams; streams; streams = nextStreams(probes, cores)) {
    probes.push(await probe(streams));
  }
  return probes;
}

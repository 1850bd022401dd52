/** Finds the voices of which a session was given samples among those that it hears. */
import { SPEAKER_TUNING } from './tuning.js';
import { likeness, logDensity, type Mean, pool, squaredDistanceOf, uncertaintyOf } from './voice.js';

/** Chosen with `bench/known-voices.ts`. */
export const GIVEN_TUNING = {
  /** A sample is from another day, room or microphone, and so drifts further than a voice does in one recording. */
  extraDrifts: 1,
  /** A wrong name is worse than none, so a voice is a stranger's unless the log-odds for a sample's are greater. */
  leastLogOdds: 5,
  /** The log-odds against a cluster's holding two known speakers. */
  divisionCost: 2,
  /** Samples of two people are never closer than this share of the variance among speakers. */
  leastSampleDistance: 0.4,
};

/** What a sample says of its speaker. */
export interface SampledVoice extends Mean {
  /** How much speech that is from. */
  readonly seconds: number;
  /** The same over telephone lines, which change a print as much as another speaker would. */
  readonly inCalls: readonly Mean[];
}

/** The log-odds that a voice which was heard is that of a sample. */
function matchOf(heard: Mean, given: SampledVoice): number {
  const { driftVariance, speakerVariance } = SPEAKER_TUNING;
  const variance = uncertaintyOf(heard) + uncertaintyOf(given) + GIVEN_TUNING.extraDrifts * driftVariance;
  const squaredDistance = Math.min(...[given, ...given.inCalls].map((voice) => squaredDistanceOf(heard, voice)));
  return logDensity(squaredDistance, variance) - logDensity(squaredDistance, variance + 2 * speakerVariance);
}

export function areOneVoice(a: Mean, b: Mean): boolean {
  return squaredDistanceOf(a, b) < GIVEN_TUNING.leastSampleDistance * SPEAKER_TUNING.speakerVariance;
}

/** Parts a cluster where a sample shows that it holds two people, who sound too alike for clustering alone. */
export function divide<Voice extends Mean>(members: Voice[], given: readonly SampledVoice[]): Voice[][] {
  if (given.length === 0) return [members];
  const { leastLogOdds, divisionCost } = GIVEN_TUNING;
  const whole = pool(members);
  const own = given.reduce((best, other) => (matchOf(whole, other) > matchOf(whole, best) ? other : best));
  const others = given.filter((other) => other !== own);
  const order = members.toSorted((a, b) => matchOf(b, own) - matchOf(a, own));
  let best = { logOdds: 0, cut: 0 };
  for (let cut = 1; cut < order.length; cut++) {
    const [near, far] = [pool(order.slice(0, cut)), pool(order.slice(cut))];
    if (matchOf(near, own) < leastLogOdds) continue;
    const asOther = Math.max(...others.map((other) => matchOf(far, other)));
    // A stranger may be anybody, so the odds are against one who also sounds like the rest of the cluster.
    const asStranger = leastLogOdds - likeness(near, far, squaredDistanceOf(near, far));
    const logOdds =
      Math.max(asStranger, asOther < leastLogOdds ? -Infinity : asOther - divisionCost) - matchOf(far, own);
    if (logOdds > best.logOdds) best = { logOdds, cut };
  }
  return best.cut > 0 ? [order.slice(0, best.cut), order.slice(best.cut)] : [members];
}

/** For each voice that was heard, the place of its sample if it has one. No more than `maxStrangers` are left without. */
export function recognise(
  heard: readonly Mean[],
  given: readonly SampledVoice[],
  maxStrangers: number,
): (number | undefined)[] {
  const matches = heard.flatMap((voice, place) =>
    given.map((sample, speaker) => ({ place, speaker, logOdds: matchOf(voice, sample) })),
  );
  const speakers: (number | undefined)[] = [];
  let strangerCount = heard.length;
  for (const { place, speaker, logOdds } of matches.sort((a, b) => b.logOdds - a.logOdds)) {
    const isCrowded = strangerCount > maxStrangers;
    if (logOdds < GIVEN_TUNING.leastLogOdds && !isCrowded) break;
    // A second voice for one sample is mostly a stranger's. If it cannot be, it is rather a mood than somebody unlike it.
    if (speakers[place] !== undefined || (speakers.includes(speaker) && !(isCrowded && logOdds > 0))) continue;
    speakers[place] = speaker;
    strangerCount--;
  }
  return speakers;
}

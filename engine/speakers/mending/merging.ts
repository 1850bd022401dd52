import { MENDING_TUNING } from '../tuning.js';
import type { Mean } from '../voice.js';
import type { Cluster, Contrast } from './cluster.js';

const GIVEN_VOICE_SHARE = 0.25;

function distinctnessOf(contrast: Contrast): number {
  const { bias, ...weights } = MENDING_TUNING.distinctness;
  const fields = Object.keys(weights) as (keyof Contrast)[];
  return fields.reduce((logOdds, field) => logOdds + weights[field] * contrast[field], bias);
}

/** A word or two among many are more often a cough, or were heard in the wrong place, than all that somebody says. */
function isStray(cluster: Cluster, other: Cluster): boolean {
  const { strayWords, amongWords } = MENDING_TUNING;
  return !cluster.voice.isGiven && cluster.wordCount <= strayWords && other.wordCount >= amongWords;
}

/** To give a stranger a known name is the worse mistake, so a given voice takes in only what is far smaller. */
function mayAbsorb(kept: Cluster, absorbed: Cluster): boolean {
  return !kept.voice.isGiven || absorbed.wordCount <= GIVEN_VOICE_SHARE * kept.wordCount;
}

/** Joins clusters until all are likelier two speakers than one, and few enough. Given voices come first, and all stay. */
export async function merge(
  clusters: readonly Cluster[],
  maxCount: number,
  breathe: () => Promise<void>,
): Promise<Mean[]> {
  const left = clusters.filter(({ voice, count }) => voice.isGiven || count > 0);
  while (true) {
    await breathe();
    const heard = left.filter(({ count }) => count > 0);
    const pairs = heard.flatMap((absorbed, place) =>
      heard.slice(0, absorbed.voice.isGiven ? 0 : place).map((kept) => ({
        kept,
        absorbed,
        logOdds: distinctnessOf(kept.contrastWith(absorbed)),
      })),
    );
    const isDue = ({ kept, absorbed, logOdds }: (typeof pairs)[number]): boolean =>
      (logOdds <= 0 && mayAbsorb(kept, absorbed)) ||
      left.length > maxCount ||
      isStray(kept, absorbed) ||
      isStray(absorbed, kept);
    const likest = pairs.sort((a, b) => a.logOdds - b.logOdds).find(isDue);
    if (!likest) return left.map(({ voice }) => voice);
    likest.kept.absorb(likest.absorbed, heard);
    left.splice(left.indexOf(likest.absorbed), 1);
  }
}

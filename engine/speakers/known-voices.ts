import { clusterVoices } from './clustering.js';
import { likeness, type Mean, pool, squaredDistanceOf } from './voice.js';

/** Beyond so many stretches, the two likest become one. It is more than there may be speakers. */
const MAX_STRETCHES = 36;

/** A stretch of speech, with the label that its words were given. One whose words are still open has none. */
export interface Stretch extends Mean {
  readonly speaker?: number;
}

/**
 * What a session remembers of its speakers, in a bounded memory. It clusters all of that afresh each time,
 * so a voice that was at first taken for another's does not stay mixed up with it.
 */
export class KnownVoices {
  /** Of the last clustering, without what was still open. */
  voices: Mean[] = [];
  private readonly stretches: Stretch[] = [];

  constructor(private readonly maxSpeakers: number) {}

  add(stretch: Stretch): void {
    const { stretches } = this;
    stretches.push(stretch);
    if (stretches.length <= MAX_STRETCHES) return;
    let best = { score: -Infinity, first: 0, second: 1 };
    for (let second = 1; second < stretches.length; second++) {
      for (let first = 0; first < second; first++) {
        const [a, b] = [stretches[first], stretches[second]];
        if (a.speaker !== b.speaker) continue;
        const score = likeness(a, b, squaredDistanceOf(a, b));
        if (score > best.score) best = { score, first, second };
      }
    }
    const [absorbed] = stretches.splice(best.second, 1);
    stretches[best.first] = { ...pool([stretches[best.first], absorbed]), speaker: absorbed.speaker };
  }

  /** A label for each of the `latest` stretches, when `speakerCount` have been given so far. */
  identify(latest: readonly Stretch[], speakerCount: number): number[] {
    const clusters = clusterVoices([...this.stretches, ...latest], this.maxSpeakers);
    this.voices = clusters
      .map((members) => members.filter((member) => !latest.includes(member)))
      .flatMap((settled) => (settled.length > 0 ? pool(settled) : []));
    const labels = inheritLabels(clusters);
    let nextSpeaker = speakerCount;
    return latest.map((stretch) => {
      const cluster = clusters.findIndex((members) => members.includes(stretch));
      labels[cluster] ??= nextSpeaker < this.maxSpeakers ? nextSpeaker++ : leastUnused(labels);
      return labels[cluster];
    });
  }
}

/** Each label goes to the cluster that has most of it, unless that has more of another. */
function inheritLabels(clusters: readonly (readonly Stretch[])[]): (number | undefined)[] {
  const claims = clusters.flatMap((members, cluster) =>
    [...new Set(members.flatMap(({ speaker }) => speaker ?? []))].map((label) => ({
      cluster,
      label,
      weight: members.reduce((sum, { speaker, weight }) => sum + (speaker === label ? weight : 0), 0),
    })),
  );
  const labels: (number | undefined)[] = [];
  for (const { cluster, label } of claims.sort((a, b) => b.weight - a.weight)) {
    if (!labels.includes(label)) labels[cluster] ??= label;
  }
  return labels;
}

function leastUnused(labels: readonly (number | undefined)[]): number {
  let label = 0;
  while (labels.includes(label)) label++;
  return label;
}

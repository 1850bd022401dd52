import { PRINT_WIDTH } from '../model/speakers.js';
import { clusterVoices } from './clustering.js';
import { divide, recognise, type SampledVoice } from './given-voices.js';
import { likeness, type Mean, pool, squaredDistanceOf } from './voice.js';

/** Beyond so many stretches, the two likest become one. It is more than there may be speakers. */
const MAX_STRETCHES = 36;

/** Stands for a speaker who has not been heard. So little is known of it that any other voice fits a word better. */
const UNHEARD: Mean = { print: new Float32Array(PRINT_WIDTH), weight: 1e-6 };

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
  /** From other recordings, of the first speakers. */
  readonly given: SampledVoice[] = [];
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
    const { clusters, labels } = this.cluster(latest);
    this.voices = clusters
      .map((members) => members.filter((member) => !latest.includes(member)))
      .flatMap((settled) => (settled.length > 0 ? pool(settled) : []));
    // A change of speaker is plainer if the newcomer's voice is expected.
    this.voices.push(...this.given.filter((_, speaker) => !labels.includes(speaker)));
    let nextSpeaker = speakerCount;
    return latest.map((stretch) => {
      const cluster = clusters.findIndex((members) => members.includes(stretch));
      labels[cluster] ??= nextSpeaker < this.maxSpeakers ? nextSpeaker++ : leastUnused(labels, this.given.length);
      return labels[cluster];
    });
  }

  /** The voices of the first `fixedCount` speakers, whether or not they have spoken, and then all others. */
  conclude(fixedCount: number): Mean[] {
    const { clusters, labels } = this.cluster([]);
    const fixed = Array.from({ length: fixedCount }, (_, speaker): Mean => {
      const own = clusters.filter((_, cluster) => labels[cluster] === speaker).flat();
      return { ...(own.length > 0 ? pool(own) : UNHEARD), isGiven: true };
    });
    return [...fixed, ...clusters.filter((_, cluster) => (labels[cluster] ?? fixedCount) >= fixedCount).map(pool)];
  }

  private cluster(latest: readonly Stretch[]): { clusters: Stretch[][]; labels: (number | undefined)[] } {
    const { given, maxSpeakers } = this;
    const clusters = clusterVoices([...this.stretches, ...latest], maxSpeakers);
    for (const members of clusters.slice()) {
      const parts = divide(members, given);
      if (clusters.length < maxSpeakers) clusters.splice(clusters.indexOf(members), 1, ...parts);
    }
    const labels = recognise(clusters.map(pool), given, maxSpeakers - given.length);
    return { clusters, labels: inheritLabels(clusters, labels, given.length) };
  }
}

/** Each label from the `least` on goes to the cluster that has most of it, unless that has one, or more of another. */
function inheritLabels(
  clusters: readonly (readonly Stretch[])[],
  known: readonly (number | undefined)[],
  least: number,
): (number | undefined)[] {
  const claims = clusters.flatMap((members, cluster) =>
    [...new Set(members.flatMap(({ speaker }) => speaker ?? []))].map((label) => ({
      cluster,
      label,
      weight: members.reduce((sum, { speaker, weight }) => sum + (speaker === label ? weight : 0), 0),
    })),
  );
  const labels = [...known];
  for (const { cluster, label } of claims.sort((a, b) => b.weight - a.weight)) {
    if (label >= least && !labels.includes(label)) labels[cluster] ??= label;
  }
  return labels;
}

function leastUnused(labels: readonly (number | undefined)[], least: number): number {
  let label = least;
  while (labels.includes(label)) label++;
  return label;
}

import { SPEAKER_TUNING } from './tuning.js';
import { imbalanceOf, likeness, type Mean, squaredDistanceOf } from './voice.js';

interface Cluster<Voice> {
  readonly members: Voice[];
  weight: number;
  /** Its row and column in the tables. */
  readonly place: number;
}

/** Agglomerative clustering: joins the two likest voices until the rest differ, and are few enough. */
export function clusterVoices<Voice extends Mean>(voices: readonly Voice[], maxCount: number): Voice[][] {
  const clusters = voices.map((voice, place): Cluster<Voice> => ({ members: [voice], weight: voice.weight, place }));
  const size = voices.length;
  const [squaredDistances, scores] = [new Float64Array(size * size), new Float64Array(size * size)];
  const cell = (a: Cluster<Voice>, b: Cluster<Voice>): number =>
    Math.max(a.place, b.place) * size + Math.min(a.place, b.place);
  const relate = (a: Cluster<Voice>, b: Cluster<Voice>, squaredDistance: number): void => {
    squaredDistances[cell(a, b)] = squaredDistance;
    const prior = SPEAKER_TUNING.familiarity * imbalanceOf(a, b);
    scores[cell(a, b)] = likeness(a, b, squaredDistance) + prior;
  };
  for (let second = 1; second < size; second++) {
    for (let first = 0; first < second; first++) {
      relate(clusters[first], clusters[second], squaredDistanceOf(voices[first], voices[second]));
    }
  }
  while (clusters.length > 1) {
    let best = { score: -Infinity, first: 0, second: 1 };
    for (let second = 1; second < clusters.length; second++) {
      const row = clusters[second].place * size;
      for (let first = 0; first < second; first++) {
        const score = scores[row + clusters[first].place];
        if (score > best.score) best = { score, first, second };
      }
    }
    if (best.score < -SPEAKER_TUNING.newSpeakerLogOdds && clusters.length <= maxCount) break;
    const [absorbed] = clusters.splice(best.second, 1);
    const kept = clusters[best.first];
    kept.members.push(...absorbed.members);
    kept.weight += absorbed.weight;
    // Lance and Williams: the distances to the joint mean follow from those to its two parts.
    const share = absorbed.weight / kept.weight;
    const spread = share * (1 - share) * squaredDistances[cell(kept, absorbed)];
    for (const other of clusters) {
      if (other === kept) continue;
      const mixed = (1 - share) * squaredDistances[cell(other, kept)] + share * squaredDistances[cell(other, absorbed)];
      relate(other, kept, mixed - spread);
    }
  }
  return clusters.map(({ members }) => members);
}

/** Finds where the speaker changes: a Viterbi search over segments, each in a known voice or in a stranger's. */
import { SPEAKER_TUNING } from './tuning.js';
import { dot, logDensity, type Mean, stretchVariance, uncertaintyOf } from './voice.js';

/** A longer turn is several segments in one voice. */
const MAX_SEGMENT_SOUNDS = 12;

export interface Sound extends Mean {
  /** The log-odds against a change of speaker just before it. */
  readonly changeCost: number;
}

export interface Turn {
  readonly first: number;
  readonly end: number;
  /** Its place among the known voices, or their count for a stranger. */
  readonly voice: number;
}

interface Path extends Turn {
  readonly logProb: number;
  readonly before?: Path;
}

export function findTurns(sounds: readonly Sound[], voices: readonly Mean[], expectsStrangers: boolean): Turn[] {
  const { noiseVariance, strangerVariance, changeCost } = SPEAKER_TUNING;
  const models = voices.map((voice) => ({
    products: sounds.map(({ print }) => dot(print, voice.print)),
    squaredNorm: dot(voice.print, voice.print),
    variance: uncertaintyOf(voice),
  }));
  if (expectsStrangers) models.push({ products: sounds.map(() => 0), squaredNorm: 0, variance: strangerVariance });
  /** By [end][voice]. */
  const paths: Path[][] = [[]];
  const bestPaths: (Path | undefined)[] = [undefined];
  for (let end = 1; end <= sounds.length; end++) {
    const ending: Path[] = [];
    const sum = new Float32Array(sounds[0].print.length);
    const productSums = models.map(() => 0);
    let seconds = 0;
    for (let first = end - 1; first >= Math.max(0, end - MAX_SEGMENT_SOUNDS); first--) {
      const { print, weight } = sounds[first];
      for (let index = 0; index < sum.length; index++) sum[index] += weight * print[index];
      seconds += weight;
      const squaredNorm = dot(sum, sum) / seconds ** 2;
      // The scatter about the segment's mean, but for terms that every path has.
      const scatterLogProb = -logDensity(squaredNorm, noiseVariance / seconds);
      const changed = first === 0 ? 0 : (bestPaths[first]?.logProb ?? 0) - sounds[first].changeCost;
      for (const [voice, model] of models.entries()) {
        productSums[voice] += weight * model.products[first];
        const squaredDistance = squaredNorm - (2 * productSums[voice]) / seconds + model.squaredNorm;
        const isStranger = voice === voices.length;
        const same = isStranger ? undefined : paths[first][voice];
        const goesOn = same !== undefined && same.logProb >= changed;
        const logProb =
          (goesOn ? same.logProb : changed - (isStranger ? changeCost.toStranger : 0)) +
          scatterLogProb +
          logDensity(squaredDistance, model.variance + stretchVariance(seconds));
        if (logProb <= (ending[voice]?.logProb ?? -Infinity)) continue;
        ending[voice] = goesOn ? { ...same, end, logProb } : { first, end, voice, logProb, before: bestPaths[first] };
      }
    }
    paths.push(ending);
    bestPaths.push(ending.reduce((best, path) => (path.logProb > best.logProb ? path : best)));
  }
  const turns: Turn[] = [];
  for (let path = bestPaths.at(-1); path; path = path.before) turns.push(path);
  return turns.reverse();
}

import { MENDING_TUNING } from '../tuning.js';
import { type Mean, pool, squaredDistanceOf, voiceOf } from '../voice.js';
import type { PlacedSound } from './passage.js';

/** So many stretches show whether a cluster has two halves. */
const MAX_SAMPLED = 256;

/** How often another's stretch came straight after one of a cluster's. */
interface Handovers {
  /** And after a sentence. */
  afterPause: number;
  /** And with no pause. */
  inSentence: number;
}

/** What tells two speakers from two moods, rooms or kinds of words of one. */
export interface Contrast {
  /** Squared, between their means. */
  readonly logDistance: number;
  /** What that would be for one speaker. */
  readonly logVariance: number;
  /** The share of the pauses between their sentences at which one follows the other, less the half that chance gives. */
  readonly turnTaking: number;
  /** The share of the ends of the smaller one's stretches that meet the other in mid-sentence. */
  readonly interrupting: number;
}

/** The stretches of a recording that went to one voice, summed up in a bounded memory. */
export class Cluster {
  /** Spread evenly over the recording. */
  sample: Mean[] = [];
  count = 0;
  wordCount = 0;
  private stride = 1;
  /** The sum of the stretches' weights, each over its seconds. */
  private brevities = 0;
  private readonly handovers = new Map<Cluster, Handovers>();

  /** The `voice` stands until there is a stretch. */
  constructor(public voice: Mean) {}

  /** Takes a stretch, which follows one of `before`. */
  add(sounds: readonly PlacedSound[], before: Cluster | undefined): void {
    const speech = pool(sounds);
    const stretch = voiceOf(speech);
    this.voice = { ...this.voice, ...pool(this.count > 0 ? [this.voice, stretch] : [stretch]) };
    for (const { wordCount } of sounds) this.wordCount += wordCount;
    this.brevities += stretch.weight / speech.weight;
    const kind = kindOfHandover(sounds[0]);
    if (before && kind) before.handoversTo(this)[kind]++;
    if (this.count++ % this.stride === 0) this.sample.push(stretch);
    if (this.sample.length < MAX_SAMPLED) return;
    this.sample = this.sample.filter((_, place) => place % 2 === 0);
    this.stride *= 2;
  }

  /** `all` holds both. The sample is left as it is. */
  absorb(other: Cluster, all: readonly Cluster[]): void {
    this.voice = { ...pool([this.voice, other.voice]), isGiven: this.voice.isGiven };
    this.count += other.count;
    this.wordCount += other.wordCount;
    this.brevities += other.brevities;
    for (const next of all) addTo(this.handoversTo(next), other.handoversTo(next));
    for (const before of all) addTo(before.handoversTo(this), before.handoversTo(other));
  }

  contrastWith(other: Cluster): Contrast {
    const changes = addTo({ ...this.handoversTo(other) }, other.handoversTo(this));
    const keptPauses = this.handoversTo(this).afterPause + other.handoversTo(other).afterPause;
    // Each share starts from a made-up case or two, so that a handful of stretches cannot make it extreme.
    return {
      logDistance: Math.log(squaredDistanceOf(this.voice, other.voice)),
      logVariance: Math.log(MENDING_TUNING.leastVariance.always + this.variance + other.variance),
      turnTaking: Math.max(0, (changes.afterPause + 1) / (changes.afterPause + keptPauses + 2) - 0.5),
      interrupting: changes.inSentence / (2 * Math.min(this.count, other.count) + 2),
    };
  }

  /** Short stretches are mostly the same few words, such as "no" and "okay", whose sound does not average out. */
  private get variance(): number {
    return (1 + MENDING_TUNING.leastVariance.atOneSecond * this.brevities) / this.voice.weight;
  }

  private handoversTo(next: Cluster): Handovers {
    const handovers = this.handovers.get(next) ?? { afterPause: 0, inSentence: 0 };
    this.handovers.set(next, handovers);
    return handovers;
  }
}

/** A pause in mid-sentence tells nothing, nor does a prompt answer. */
function kindOfHandover({ pauseSeconds, changeCost }: PlacedSound): keyof Handovers | undefined {
  const { inSentenceAfterPause, afterSentence } = MENDING_TUNING.changeCost;
  if (pauseSeconds >= MENDING_TUNING.openingSeconds)
    return changeCost < inSentenceAfterPause ? 'afterPause' : undefined;
  return changeCost > afterSentence ? 'inSentence' : undefined;
}

function addTo(sum: Handovers, { afterPause, inSentence }: Handovers): Handovers {
  sum.afterPause += afterPause;
  sum.inSentence += inSentence;
  return sum;
}

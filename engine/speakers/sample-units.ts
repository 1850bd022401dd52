/** Finds the speech of a sample's speaker. A sample is not recognised, so its units are cut by loudness alone. */
import { clusterVoices } from './clustering.js';
import { soundOf } from './speaker-tracker.js';
import { SPEAKER_TUNING } from './tuning.js';
import type { Span, Unit } from './units.js';
import { type Mean, pool, voiceOf } from './voice.js';

/** Speech lies no further below a sample's loud frames than this, and so far above its quiet ones, in power. */
const [SPEECH_RANGE, LEAST_RISE] = [1000, 2];
/** The share of the frames that count as the loud ones, and as the quiet ones. */
const EXTREME_SHARE = 0.05;
/** A shorter gap is a stop or a breath within a word or between two, and a shorter sound is a click. */
const [LEAST_PAUSE_SECONDS, LEAST_SOUND_SECONDS] = [0.15, 0.2];
/** As long as a stream's units usually are, since a print changes a little with the length. */
const UNIT_SECONDS = 0.9;

/** `powers` has none for a frame that is known to be no speech. */
export function findSpeech(powers: readonly (number | undefined)[], frameSeconds: number): Span[] {
  const rising = powers.flatMap((power) => power ?? []).sort((a, b) => a - b);
  if (rising.length === 0) return [];
  const margin = Math.floor(EXTREME_SHARE * rising.length);
  const threshold = Math.max(LEAST_RISE * rising[margin], rising[rising.length - 1 - margin] / SPEECH_RANGE);
  const sounds: { start: number; end: number }[] = [];
  for (const [frame, power = 0] of powers.entries()) {
    if (power <= threshold) continue;
    const [start, end] = [frame * frameSeconds, (frame + 1) * frameSeconds];
    const last = sounds.at(-1);
    if (last && start - last.end < LEAST_PAUSE_SECONDS) last.end = end;
    else sounds.push({ start, end });
  }
  return sounds.filter(({ start, end }) => end - start >= LEAST_SOUND_SECONDS).flatMap(cutIntoUnits);
}

function cutIntoUnits({ start, end }: Span): Span[] {
  const count = Math.max(1, Math.round((end - start) / UNIT_SECONDS));
  const seconds = (end - start) / count;
  return Array.from({ length: count }, (_, unit) => ({
    start: start + unit * seconds,
    end: start + (unit + 1) * seconds,
  }));
}

/** The mean of the units' prints, weighed in seconds. */
export function soundOfAll(units: readonly Unit[]): Mean {
  return pool(units.map(soundOf));
}

/** The voice that says most, since an interviewer's question may be among it, and its units. There must be some. */
export function findMainVoice(units: readonly Unit[]): { voice: Mean; units: Unit[] } {
  const stretches: Unit[][] = [];
  for (const unit of units) {
    const last = stretches.at(-1);
    if (last && soundOfAll(last).weight < SPEAKER_TUNING.stretchSeconds / 2) last.push(unit);
    else stretches.push([unit]);
  }
  const voices = stretches.map((own) => ({ ...voiceOf(soundOfAll(own)), units: own }));
  return clusterVoices(voices, Infinity)
    .map((members) => ({ voice: pool(members), units: members.flatMap((member) => member.units) }))
    .reduce((main, other) => (soundOfAll(other.units).weight > soundOfAll(main.units).weight ? other : main));
}

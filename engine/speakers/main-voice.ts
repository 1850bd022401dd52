/** What a sample's prints say of its speaker. */
import { clusterVoices } from './clustering.js';
import { soundOf } from './speaker-tracker.js';
import { SPEAKER_TUNING } from './tuning.js';
import type { Unit } from './units.js';
import { type Mean, pool, voiceOf } from './voice.js';

/** With less speech, the voice is too uncertain to be found. */
export const LEAST_SAMPLE_SECONDS = 1;

/** The voice that says most, since an interviewer's question may be among it, and for how many seconds it speaks. */
export function mainVoiceOf(units: readonly Unit[]): { voice?: Mean; seconds: number } {
  const stretches: Mean[] = [];
  for (const sound of units.map(soundOf)) {
    const goesOn = stretches.length > 0 && stretches[stretches.length - 1].weight < SPEAKER_TUNING.stretchSeconds / 2;
    stretches.push(pool([...(goesOn ? stretches.splice(-1) : []), sound]));
  }
  const voices = stretches.map((stretch) => ({ ...voiceOf(stretch), seconds: stretch.weight }));
  const clusters = clusterVoices(voices, Infinity).map((members) => ({
    voice: pool(members),
    seconds: members.reduce((sum, { seconds }) => sum + seconds, 0),
  }));
  return clusters.sort((a, b) => b.seconds - a.seconds).at(0) ?? { seconds: 0 };
}

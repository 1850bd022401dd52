import type { Planes } from '../decoder.js';
import { depthOf, likeness, mean } from './envelopes.js';
import type { Surround } from './layouts.js';

export const FRAME_SECONDS = 0.04;

/** In frames, before and after the one that is judged. */
type Reach = readonly [before: number, after: number];
/** What shows whether a sound is a voice. */
const VOICE_REACH: Reach = [25, 15];
/** The weak edges of words, and the gaps between them. */
const WORD_REACH: Reach = [6, 4];
/** How long a background stays out once the centre pauses, and before it begins. */
const PAUSE_REACH: Reach = [125, 25];
const LOOK_AHEAD_FRAMES = VOICE_REACH[1] + PAUSE_REACH[1];

const fromDecibels = (decibels: number): number => 10 ** (decibels / 10);
const SILENT_POWER = fromDecibels(-90);
const AUDIBLE_POWER = fromDecibels(-70);
const ABOVE_FLOOR = fromDecibels(12);
const BELOW_PEAK = fromDecibels(-25);
const VOICE_DEPTH = fromDecibels(15);
const CLEARLY_LOUDER = fromDecibels(6);
const SAME_SOUND_LIKENESS = 0.93;
/** A channel of bass has far less of the others' treble than this. A microphone has more. */
const MICROPHONE_TREBLE = fromDecibels(-25);
const CUTOFFS_HZ = { speech: 200, treble: 3000 };

interface Frame {
  /** Each channel's, without its rumble. */
  readonly powers: readonly number[];
  readonly centre: number;
  /** The sum of the channels around it. */
  readonly sides: number;
  isDialogue?: boolean;
}

/** A high-pass filter of several equal poles, which gives only the power that passes. */
class PowerMeter {
  private readonly share: number;
  private readonly lows: Float64Array;

  constructor(cutoffHz: number, poles: number, sampleRate: number) {
    this.share = 1 - Math.exp((-2 * Math.PI * cutoffHz) / sampleRate);
    this.lows = new Float64Array(poles);
  }

  measure(samples: Float32Array): number {
    const { share, lows } = this;
    let energy = 0;
    for (let sample of samples) {
      for (let pole = 0; pole < lows.length; pole++) {
        // The offset keeps silence from decaying into denormal numbers, which are slow.
        lows[pole] += share * (sample + 1e-20 - lows[pole]);
        sample -= lows[pole];
      }
      energy += sample * sample;
    }
    return energy / samples.length;
  }
}

/**
 * Says, frame by frame, whether to take the centre alone: where it has a voice, and in that voice's pauses unless
 * another speaks up around it. Channels that turn out to be microphones, or all have one sound, are left to be mixed.
 */
export class CentreChoice {
  private readonly frames: Frame[] = [];
  private readonly speechMeters: PowerMeter[];
  private readonly trebleMeters: PowerMeter[];
  private readonly sideChannels: number[];
  private readonly treble = { bass: 0, others: 0, frameCount: 0 };
  /** How many of `frames` have been looked at for dialogue, and how many have had their answer. */
  private markedCount = 0;
  private answeredCount = 0;

  constructor(
    private readonly surround: Surround,
    channels: number,
    sampleRate: number,
  ) {
    const all = Array.from({ length: channels }, (_, channel) => channel);
    this.speechMeters = all.map(() => new PowerMeter(CUTOFFS_HZ.speech, 2, sampleRate));
    this.trebleMeters = all.map(() => new PowerMeter(Math.min(CUTOFFS_HZ.treble, sampleRate / 8), 3, sampleRate));
    this.sideChannels = all.filter((channel) => channel !== surround.centre && channel !== surround.bass);
  }

  /** Takes a frame, and gives the answers for the earlier ones that can now have theirs. */
  push(planes: Planes): boolean[] {
    const powers = planes.map((samples, channel) => this.speechMeters[channel].measure(samples) + SILENT_POWER);
    const sides = this.sideChannels.reduce((sum, channel) => sum + powers[channel], 0);
    this.frames.push({ powers, centre: powers[this.surround.centre], sides });
    this.noteTreble(planes);
    return this.areMicrophones ? this.drain() : this.answer(VOICE_REACH[1], LOOK_AHEAD_FRAMES);
  }

  /** Gives all answers that are still owed. */
  drain(): boolean[] {
    return this.answer(0, 0);
  }

  private get areMicrophones(): boolean {
    const { bass, others, frameCount } = this.treble;
    return bass > MICROPHONE_TREBLE * others && bass > SILENT_POWER * frameCount;
  }

  private noteTreble(planes: Planes): void {
    const { treble, surround } = this;
    if (surround.bass === undefined) return;
    const powers = planes.map((samples, channel) => this.trebleMeters[channel].measure(samples));
    treble.bass += powers[surround.bass];
    treble.others += mean(powers);
    treble.frameCount++;
  }

  private answer(unmarkedCount: number, unansweredCount: number): boolean[] {
    const { frames, areMicrophones } = this;
    const answers: boolean[] = [];
    for (; this.markedCount < frames.length - unmarkedCount; this.markedCount++) {
      frames[this.markedCount].isDialogue = !areMicrophones && this.isDialogue(this.markedCount);
    }
    for (; this.answeredCount < frames.length - unansweredCount; this.answeredCount++) {
      answers.push(!areMicrophones && this.takesCentre(this.answeredCount));
    }
    const { length } = frames.splice(0, this.answeredCount - PAUSE_REACH[0]);
    this.markedCount -= length;
    this.answeredCount -= length;
    return answers;
  }

  private isDialogue(index: number): boolean {
    const power = this.frames[index].centre;
    const near = this.around(index, VOICE_REACH);
    const centre = near.map((frame) => frame.centre);
    const peak = Math.max(...centre);
    if (power < Math.max(AUDIBLE_POWER, ABOVE_FLOOR * Math.min(...centre), BELOW_PEAK * peak)) return false;
    const sides = near.map((frame) => frame.sides);
    if (likeness(centre, sides) > SAME_SOUND_LIKENESS) return false;
    return Math.max(...sides) < CLEARLY_LOUDER * peak || !this.haveOneVoice(near);
  }

  private takesCentre(index: number): boolean {
    const dialogue = this.around(index, PAUSE_REACH).filter(({ isDialogue }) => isDialogue);
    if (dialogue.length === 0) return false;
    if (this.frames[index].isDialogue) return true;
    const word = this.around(index, WORD_REACH);
    const [now, background] = [word, dialogue].map((frames) => mean(frames.map(({ sides }) => sides)));
    if (now > CLEARLY_LOUDER * background) return false;
    return word.some(({ isDialogue }) => isDialogue) || !this.haveOneVoice(this.around(index, VOICE_REACH));
  }

  /** Whether the sides hold one voice between them, and not a crowd or a steady sound. */
  private haveOneVoice(frames: readonly Frame[]): boolean {
    const sides = frames.map((frame) => frame.sides);
    const envelopes = this.sideChannels.map((channel) => frames.map(({ powers }) => powers[channel]));
    const isFaint = (envelope: number[]): boolean => mean(envelope) < mean(sides) / ABOVE_FLOOR;
    return (
      depthOf(sides) > VOICE_DEPTH &&
      envelopes.every((envelope) => isFaint(envelope) || likeness(envelope, sides) > SAME_SOUND_LIKENESS)
    );
  }

  private around(index: number, [before, after]: Reach): Frame[] {
    return this.frames.slice(Math.max(0, index - before), index + after + 1);
  }
}

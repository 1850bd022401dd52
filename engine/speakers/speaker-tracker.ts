import type { Word } from '../text/utterance.js';
import type { SampledVoice } from './given-voices.js';
import { KnownVoices } from './known-voices.js';
import { SPEAKER_TUNING } from './tuning.js';
import { findTurns, type Sound } from './turns.js';
import { changeCosts, MAX_UNIT_SECONDS, placeWords, type Span, type Unit } from './units.js';
import { type Mean, pool, voiceOf } from './voice.js';

export interface GivenVoice {
  /** Without one, its number is only kept from others. */
  readonly voice?: SampledVoice;
  /** Whether its sample is from earlier in the same recording. It then counts as speech that the session has heard. */
  readonly isFromStream?: boolean;
}

type Labelled<Item> = Item & { speaker: number };

export function soundOf({ print, start, end }: Unit): Mean {
  return { print, weight: Math.min(MAX_UNIT_SECONDS, end - start) };
}

/** `places` gives each word's unit. */
function label(words: readonly Word[], units: readonly Labelled<Span>[], places: readonly number[]): Word[] {
  return words.map((word, index) => ({ ...word, speaker: units[places[index]]?.speaker ?? 0 }));
}

/** Gives a session's words their speakers as they come. */
export class SpeakerTracker {
  private readonly known: KnownVoices;
  private speakerCount = 0;
  private givenCount = 0;
  /** The stretch that the last fixed word is in. */
  private current?: Labelled<Mean & Span>;
  private lastFixed: Word[] = [];
  /** The units that have no fixed word yet. */
  private open: Labelled<Unit>[] = [];
  /** Those of them that begin a turn. */
  private turnStarts = new Set<Span>();

  constructor(maxSpeakers: number) {
    this.known = new KnownVoices(maxSpeakers);
  }

  /** Makes a voice the next speaker, before any words. Those from other recordings come first. */
  give({ voice, isFromStream }: GivenVoice): void {
    if (voice && !isFromStream) this.known.given.push(voice);
    else if (voice) this.known.add({ ...voice, speaker: this.speakerCount });
    this.givenCount = ++this.speakerCount;
  }

  /** The speakers' voices, as all of the speech so far gives them. Those that were given come first, in their order. */
  conclude(): Mean[] {
    this.rememberCurrent();
    return this.known.conclude(this.givenCount);
  }

  /** Labels words for good. The `following` ones help, as a change of speaker is plain only a little after it. */
  fix(words: readonly Word[], following: readonly Word[], newUnits: readonly Unit[]): Word[] {
    this.open.push(...newUnits.map((unit) => ({ ...unit, speaker: 0 })));
    this.identifyOpen([...this.lastFixed, ...words, ...following]);
    const { units } = this;
    const places = placeWords(words, units);
    const settledCount = (places.at(-1) ?? -1) + 1 - (units.length - this.open.length);
    const spoken = new Set(places.map((place) => units[place]));
    // A unit whose words were revised away must not bring a speaker of whom no word tells.
    const numbers = new Map<number, number>();
    const oldCount = this.speakerCount;
    for (const unit of this.open.splice(0, Math.max(0, settledCount))) {
      if (!spoken.has(unit)) continue;
      if (unit.speaker >= oldCount) {
        if (!numbers.has(unit.speaker)) numbers.set(unit.speaker, this.speakerCount++);
        unit.speaker = numbers.get(unit.speaker) ?? 0;
      }
      this.settle(unit);
    }
    this.lastFixed = [...this.lastFixed, ...words].slice(-1);
    return label(words, units, places);
  }

  /** Labels words that may still change. Those that no block has had go to the last speaker. */
  guess(words: readonly Word[]): Word[] {
    const { units } = this;
    return label(words, units, placeWords(words, units));
  }

  private get units(): Labelled<Span>[] {
    return this.current ? [this.current, ...this.open] : [...this.open];
  }

  private identifyOpen(words: readonly Word[]): void {
    const { current, open, units } = this;
    if (open.length === 0) return;
    const costs = changeCosts(units, words);
    const means = [...(current ? [current] : []), ...open.map(soundOf)];
    const sounds = means.map(({ print, weight }, place): Sound => ({ print, weight, changeCost: costs[place] }));
    const turns = findTurns(sounds, this.known.voices, true);
    const stretches = turns.map(({ first, end }) => ({
      ...voiceOf(pool(sounds.slice(first, end))),
      speaker: first === 0 ? current?.speaker : undefined,
    }));
    const speakers = this.known.identify(stretches, this.speakerCount);
    this.turnStarts = new Set(turns.map(({ first }) => units[first]));
    for (const [index, { first, end }] of turns.entries()) {
      for (const unit of units.slice(first, end)) if (unit !== current) unit.speaker = speakers[index];
    }
  }

  private rememberCurrent(): void {
    if (this.current) this.known.add({ ...voiceOf(this.current), speaker: this.current.speaker });
  }

  private settle(unit: Labelled<Unit>): void {
    const { current } = this;
    const { pauseSeconds, stretchSeconds } = SPEAKER_TUNING;
    // A new voice may pass for a known one at first. Pooled with that, it could never be told apart.
    const isSameTurn = current?.speaker === unit.speaker && !this.turnStarts.has(unit);
    const goesOn = isSameTurn && unit.start - current.end < pauseSeconds && current.weight < stretchSeconds;
    if (!goesOn) this.rememberCurrent();
    this.current = { ...unit, ...pool([...(goesOn ? [current] : []), soundOf(unit)]) };
  }
}

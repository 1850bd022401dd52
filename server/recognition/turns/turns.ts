import type { TurnMessage, UtteranceMessage } from '../../../clients/messages.js';
import type { Runtime } from '../../../cluster-runtime/runtime.js';
import type { SessionEvent } from '../../../cluster-runtime/session/events.js';
import { endingOf, endProbability } from '../../../engine/text/end-of-turn.js';
import { languageFor, languageOf } from '../../../engine/text/language.js';
import { TurnDetector } from './detector.js';
import { resolveTurnSettings, type TurnSettings } from './settings.js';

/** The silence for which each utterance gives its probability. */
const RATED_SILENCE_SECONDS = 0.5;

/** A stream's turns: each channel has its own, and they are counted together. */
export class Turns {
  private readonly detectors: TurnDetector[] = [];
  private settings: TurnSettings;
  private count = 0;

  /** Throws a `SettingsError`. */
  constructor(
    private readonly model: Runtime['model'],
    settings: Partial<TurnSettings>,
    private readonly namesChannels: boolean | undefined,
    private readonly emit: (turn: TurnMessage, channel: number) => void,
  ) {
    this.settings = resolveTurnSettings(settings);
  }

  of(channel: number): TurnDetector {
    const { model } = this;
    this.detectors[channel] ??= new TurnDetector(model.sampleRate, languageOf(model), this.settings, (turn) => {
      const label = this.namesChannels && { channel, words: turn.words.map((word) => ({ ...word, channel })) };
      this.emit({ ...turn, ...label, index: this.count++ }, channel);
    });
    return this.detectors[channel];
  }

  /** Throws a `SettingsError`, or gives the function that makes the changes. */
  prepare(changes: Partial<TurnSettings>): () => void {
    const settings = resolveTurnSettings(changes, this.settings);
    return () => {
      this.settings = settings;
      for (const detector of this.detectors) detector.configure(settings);
    };
  }

  noteCut(): void {
    for (const detector of this.detectors) detector.noteCut();
  }

  rate(utterance: UtteranceMessage): UtteranceMessage {
    const ending = endingOf(
      utterance.words,
      utterance.language ? languageFor(utterance.language) : languageOf(this.model),
    );
    return { ...utterance, turnProbability: endProbability(ending, RATED_SILENCE_SECONDS) };
  }

  /** The session must report its `progress`. */
  take(event: SessionEvent, channel: number): void {
    if (event.type === 'utterance') this.of(channel).addUtterance(event.words, event.language);
    else if (event.type === 'progress') this.of(channel).settle(event.settledSeconds);
  }

  /** See `TurnDetector.finish`. */
  finish(): void {
    for (const detector of this.detectors) detector.finish();
  }
}

import { byId, setText } from '../dom.js';
import { NOT_KEPT } from '../streams/runner.js';
import type { Shelf } from '../takes/shelf.js';
import type { Take } from '../takes/take.js';
import { seekable } from './seekable.js';

/** Word times are not exact, and a clipped word is hard to make out. */
const LEAD_SECONDS = 0.1;

/** Plays the shown take's recording from any word. */
export class Player {
  private readonly audio = byId<HTMLAudioElement>('player');
  private readonly note = byId('player-note');
  /** What it has, or is getting ready. */
  private wanted?: { take: Take; recording?: Blob; isDamaged: boolean };
  private loading = new AbortController();
  private loaded: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly shelf: Shelf,
    onTime: (seconds: number) => void,
  ) {
    const { audio } = this;
    audio.addEventListener('timeupdate', () => onTime(audio.currentTime + LEAD_SECONDS));
    audio.addEventListener('error', () => this.explain('This browser cannot play this recording.'));
  }

  get canPlay(): boolean {
    return this.wanted !== undefined && !this.audio.hidden;
  }

  /** Undefined lets go of the recording. */
  show(shown?: Take): void {
    const { audio, wanted } = this;
    const take = shown?.hasWords && shown.head.bytes !== undefined ? shown : undefined;
    const isDamaged = take?.head.warnings.some(({ code }) => code === 'damaged_audio') ?? false;
    if (wanted?.take === take && wanted?.recording === take?.recording && Boolean(wanted?.isDamaged) === isDamaged)
      return;
    this.wanted = take && { take, recording: take.recording, isDamaged };
    this.loading.abort();
    this.loading = new AbortController();
    URL.revokeObjectURL(audio.src);
    audio.removeAttribute('src');
    audio.load();
    audio.hidden = !take;
    setText(this.note, '');
    if (take) this.loaded = this.load(take, isDamaged, this.loading.signal);
  }

  /** Without a time, it goes on from where it is. */
  async play(seconds?: number): Promise<void> {
    const { audio, wanted } = this;
    await this.loaded;
    if (wanted !== this.wanted || !this.canPlay) return;
    if (seconds !== undefined) audio.currentTime = Math.max(0, seconds - LEAD_SECONDS);
    // The event `error` tells of a fault. The rest are plays that the next one has cut short.
    audio.play().catch(() => {});
  }

  pause(): void {
    this.audio.pause();
  }

  toggle(): void {
    if (this.audio.paused) this.play();
    else this.pause();
  }

  private async load(take: Take, isDamaged: boolean, signal: AbortSignal): Promise<void> {
    const recording = await this.shelf.recordingOf(take);
    const playable = recording && (await seekable(recording, isDamaged, signal));
    if (signal.aborted) return;
    if (playable) this.audio.src = URL.createObjectURL(playable);
    else this.explain(NOT_KEPT);
  }

  private explain(text: string): void {
    this.audio.hidden = true;
    setText(this.note, text);
  }
}

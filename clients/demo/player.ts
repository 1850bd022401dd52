import { byId } from './dom.js';
import type { Take } from './take.js';

/** Word times are not exact, and a clipped word is hard to make out. */
const LEAD_SECONDS = 0.1;

/** Plays a take's recording from any word, and marks the word that is heard. */
export class Player {
  private readonly audio = byId<HTMLAudioElement>('player');
  private take?: Take;
  private marked?: HTMLElement;

  constructor() {
    this.audio.addEventListener('timeupdate', () => this.mark());
    this.audio.addEventListener('error', () => {
      this.audio.hidden = true;
      this.take = undefined;
      byId('problem').textContent = 'This browser cannot play that recording.';
    });
  }

  play(take: Take, seconds: number): void {
    const { audio } = this;
    if (!take.audio) return;
    if (take !== this.take) {
      URL.revokeObjectURL(audio.src);
      audio.src = URL.createObjectURL(take.audio);
    }
    this.take = take;
    audio.hidden = false;
    audio.currentTime = Math.max(0, seconds - LEAD_SECONDS);
    // The event `error` tells of a fault. The rest are plays that the next one has cut short.
    audio.play().catch(() => {});
  }

  pause(): void {
    this.audio.pause();
  }

  private mark(): void {
    const { words = [], spans = [] } = this.take ?? {};
    const seconds = this.audio.currentTime + LEAD_SECONDS;
    this.marked?.classList.remove('heard');
    this.marked = spans[words.findIndex(({ start, end }) => start <= seconds && seconds < end)];
    this.marked?.classList.add('heard');
  }
}

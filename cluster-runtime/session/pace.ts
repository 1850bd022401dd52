export const PACES = ['live', 'upload'] as const;
/** What a client may say of its stream. */
export type DeclaredPace = (typeof PACES)[number];

/** How far audio may run ahead of the clock and still be live. */
const SLACK_MS = 1000;
/** The same for a client that says so: after a reconnection it replays what had not become final. */
const REPLAY_MS = 45_000;
/** A speaker's network may stall this long, and then deliver it all at once. */
const STALL_MS = 8000;
/** A stream proves to be live by coming no faster than this, for so long, while nothing holds it back. */
const MAX_LIVE_RATE = 1.3;
const PROOF_MS = 700;
/** A stream that ends before that is a speaker's if it has lasted this long at that rate, give or take as much audio. */
const SHORTEST_SPEECH_MS = 250;

/** Tells a live stream from an upload, by what its client says or else by how its audio comes. */
export class Pace {
  private verdict?: DeclaredPace;
  private isSettled: boolean;
  private allowedLeadMs: number;
  private leadMs = 0;
  private lastWriteAt?: number;
  /** What has come since the last burst or hold-up. */
  private spell?: { readonly startedAt: number; audioMs: number };

  constructor(declared?: DeclaredPace) {
    this.verdict = declared;
    this.isSettled = declared === 'upload';
    this.allowedLeadMs = declared === 'live' ? REPLAY_MS : SLACK_MS;
  }

  /** Whether to serve it first. A new stream gets the benefit of the doubt. */
  get isLive(): boolean {
    return this.verdict !== 'upload';
  }

  /** While in doubt, its waits say nothing of the server's load. */
  get isInDoubt(): boolean {
    return this.verdict === undefined;
  }

  /** `wasCaughtUp`: no earlier audio was waiting. Otherwise the lag is ours, and catching up on it is no upload. */
  count(durationMs: number, wasCaughtUp: boolean, now: number): void {
    if (this.isSettled) return;
    this.leadMs -= now - (this.lastWriteAt ?? now);
    this.lastWriteAt = now;
    if (this.verdict !== 'live') this.leadMs = Math.max(this.leadMs, -SLACK_MS);
    else if (wasCaughtUp) this.leadMs = Math.max(this.leadMs, -STALL_MS);
    if (this.verdict !== 'live') this.weighSpell(durationMs, now);
    this.leadMs += durationMs;
    if (this.leadMs <= this.allowedLeadMs) return;
    this.verdict = 'upload';
    this.allowedLeadMs = SLACK_MS;
    this.leadMs = 0;
    this.holdUp();
  }

  /** The writer has been told to wait, so the time until it writes again says nothing of its client. */
  holdUp(): void {
    this.spell = undefined;
  }

  /** The client has sent all of its audio, though not all may have been counted. */
  settle(now: number): void {
    const { startedAt = now, audioMs = 0 } = this.spell ?? {};
    const elapsedMs = now - startedAt;
    const wasSpoken = elapsedMs >= SHORTEST_SPEECH_MS && audioMs <= MAX_LIVE_RATE * elapsedMs + SHORTEST_SPEECH_MS;
    this.verdict ??= wasSpoken ? 'live' : 'upload';
    this.isSettled = this.verdict === 'upload';
  }

  private weighSpell(durationMs: number, now: number): void {
    const { spell } = this;
    if (spell && now - spell.startedAt < PROOF_MS) {
      spell.audioMs += durationMs;
      return;
    }
    if (spell && spell.audioMs <= MAX_LIVE_RATE * (now - spell.startedAt)) {
      this.verdict = 'live';
      this.leadMs = 0;
    }
    this.spell = { startedAt: now, audioMs: durationMs };
  }
}

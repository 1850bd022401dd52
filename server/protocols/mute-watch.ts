/** A keep-alive after this long with no audio says that the client has muted. */
const SILENCE_MS = 1000;
/** Unless audio follows within this long: a network that has stalled delivers all that it held, in order. */
const STALL_CHECK_MS = 400;

/** Tells a client that has stopped sending audio on purpose from one whose audio is only late. */
export class MuteWatch {
  private waitingCount = 0;
  /** Undefined while no audio has come since the last mute. */
  private lastAudioAt?: number;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly onMute: () => void) {}

  /** While audio waits for the server, the socket may not be read, so that time is no silence. */
  async noteAudio(handled: Promise<void>): Promise<void> {
    this.cancel();
    this.waitingCount++;
    await handled;
    this.waitingCount--;
    this.lastAudioAt = performance.now();
  }

  noteKeepAlive(): void {
    const { waitingCount, lastAudioAt } = this;
    if (waitingCount > 0 || lastAudioAt === undefined || performance.now() - lastAudioAt < SILENCE_MS) return;
    this.timer ??= setTimeout(() => {
      // If this thread was held up, the socket has yet to be read.
      this.timer = setTimeout(() => {
        this.timer = this.lastAudioAt = undefined;
        this.onMute();
      });
    }, STALL_CHECK_MS);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

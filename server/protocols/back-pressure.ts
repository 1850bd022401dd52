import type { Socket } from '../transports/transport.js';

const PAUSE_ABOVE_BYTES = 256 * 1024;
/** What it costs to keep a message, beyond its bytes: a flood of empty ones must count too. */
const MESSAGE_OVERHEAD_BYTES = 512;

/** Stops reading from a socket while too much of what it sent is still waiting to be dealt with. */
export class BackPressure {
  private waitingBytes = 0;
  private isPaused = false;

  constructor(private readonly socket: Pick<Socket, 'pause' | 'resume'>) {}

  async holdUntil(handled: Promise<void>, messageBytes: number): Promise<void> {
    this.add(messageBytes + MESSAGE_OVERHEAD_BYTES);
    await handled;
    this.add(-messageBytes - MESSAGE_OVERHEAD_BYTES);
  }

  private add(bytes: number): void {
    this.waitingBytes += bytes;
    const shouldPause = this.waitingBytes > PAUSE_ABOVE_BYTES;
    if (shouldPause === this.isPaused) return;
    this.isPaused = shouldPause;
    if (shouldPause) this.socket.pause();
    else this.socket.resume();
  }
}

import { messageCost, type Socket } from '../transports/transport.js';

const PAUSE_ABOVE_BYTES = 256 * 1024;

/** Stops reading from a socket while too much of what it sent is still waiting to be dealt with. */
export class BackPressure {
  private waitingBytes = 0;
  private isPaused = false;

  constructor(private readonly socket: Pick<Socket, 'pause' | 'resume'>) {}

  async holdUntil(handled: Promise<void>, message: string | Uint8Array): Promise<void> {
    const bytes = messageCost(message);
    this.add(bytes);
    await handled;
    this.add(-bytes);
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

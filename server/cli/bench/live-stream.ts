import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, type Endpoint, type Fault } from './connection.js';
import { type Observations, SessionObserver } from './observations.js';
import { CHUNK_MS, type Tape } from './tape.js';

/** Every wait is for a moment on the clock, so that late timers do not add up. */
export async function sleepUntil(moment: number): Promise<void> {
  const waitMs = Math.ceil(moment - performance.now());
  if (waitMs > 0) await sleep(waitMs);
}

/** One speaker, who keeps to the clock whatever the server does. */
export class LiveStream {
  private connection?: Connection;
  private isStopped = false;

  constructor(
    private readonly index: number,
    private readonly server: Endpoint,
    private readonly observations: Observations,
    private readonly pauseMs?: number,
  ) {}

  /** A session opens when the one before is done, and the audio that fell due meanwhile is sent at once. */
  async play(sessions: readonly Tape[], startsAt: number): Promise<void> {
    await sleepUntil(startsAt);
    let spokenAt = startsAt;
    for (const audio of sessions) {
      if (this.isStopped) return;
      const fault = await this.playSession(audio, spokenAt);
      if (fault) return this.observations.degrade(this.index, fault.code);
      spokenAt += audio.length * CHUNK_MS;
    }
  }

  stop(fault?: Fault): void {
    this.isStopped = true;
    this.connection?.close(fault);
  }

  private async playSession(audio: Tape, spokenAt: number): Promise<Fault | undefined> {
    const { observations } = this;
    const observer = new SessionObserver(observations, this.index, spokenAt, spokenAt + audio.length * CHUNK_MS);
    const connection = new Connection(this.server, (message) => observer.see(message, performance.now()));
    this.connection = connection;
    await connection.ready;
    if (this.pauseMs) connection.send({ type: 'configure', pauseMs: this.pauseMs });
    const readyAt = performance.now();
    for (let index = 0; index < audio.length && !connection.isOver; index++) {
      const dueAt = spokenAt + (index + 1) * CHUNK_MS;
      await sleepUntil(dueAt);
      if (dueAt > readyAt && observations.counts(dueAt)) {
        observations.sendLagMs.push(Math.max(0, performance.now() - dueAt));
      }
      connection.send(audio[index].bytes);
    }
    connection.send({ type: 'end' });
    return connection.over;
  }
}

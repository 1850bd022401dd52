import { SpoolFile } from './spool-file.js';
import { type AcceptSocket, messageCost, type Socket, type SocketListener } from './transport.js';

export type UnpausableSocket = Omit<Socket, 'pause' | 'resume'>;

type Message = string | Uint8Array;

/** What is left for spools to use, in bytes. */
export interface Room {
  memory: number;
  disk: number;
}

const ROOM_OF_THE_PROCESS: Room = { memory: 32 * 2 ** 20, disk: 8 * 2 ** 30 };

/** No one client can take all of the disk's room. */
const MAX_FILE_BYTES = 2 * 2 ** 30;

const NO_ROOM = 'Too much audio is waiting on the server; send it no faster than it is recognised';
const NO_DISK = 'The server cannot keep waiting audio in its temporary folder; send it more slowly';

/**
 * Gives `pause` to a socket that cannot stop reading. What arrives meanwhile waits in memory, and once that is full in
 * a temporary file. The transport calls it as it would call the listener.
 */
export class Spool implements SocketListener {
  private readonly listener: SocketListener;
  /** These are older than any in the file. */
  private readonly inMemory: Message[] = [];
  private file?: SpoolFile;
  private isPaused = false;
  private isClosing = false;

  constructor(
    private readonly socket: UnpausableSocket,
    accept: AcceptSocket,
    private readonly room: Room = ROOM_OF_THE_PROCESS,
  ) {
    this.listener = accept({
      send: (text) => this.isClosing || socket.send(text),
      get unsentBytes() {
        return socket.unsentBytes;
      },
      pause: () => {
        this.isPaused = true;
      },
      resume: () => {
        this.isPaused = false;
        // From a task of its own, as a socket would: a chain of promises could keep the thread for the whole spool.
        setImmediate(() => this.replay());
      },
      close: (code, reason) => this.close(code, reason),
    });
  }

  message(data: Message): void {
    if (this.isClosing) return;
    if (!this.isPaused && this.isEmpty) this.listener.message(data);
    else if (this.file || messageCost(data) > this.room.memory) this.keepOnDisk(data);
    else this.keepInMemory(data);
  }

  closed(): void {
    this.discard();
    this.listener.closed();
  }

  private get isEmpty(): boolean {
    return this.inMemory.length === 0 && !this.file;
  }

  private keepInMemory(data: Message): void {
    this.room.memory -= messageCost(data);
    this.inMemory.push(data);
  }

  private keepOnDisk(data: Message): void {
    if (data.length >= Math.min(this.room.disk, MAX_FILE_BYTES - (this.file?.bytes ?? 0)))
      return void this.close(1013, NO_ROOM);
    try {
      this.file ??= new SpoolFile();
      const bytesBefore = this.file.bytes;
      this.file.push(data);
      this.room.disk -= this.file.bytes - bytesBefore;
    } catch {
      this.close(1013, NO_DISK);
    }
  }

  private replay(): void {
    while (!this.isPaused && !this.isEmpty) {
      const data = this.takeFromMemory() ?? this.takeFromDisk();
      if (data !== undefined) this.listener.message(data);
    }
  }

  private takeFromMemory(): Message | undefined {
    const data = this.inMemory.shift();
    if (data !== undefined) this.room.memory += messageCost(data);
    return data;
  }

  private takeFromDisk(): Message | undefined {
    try {
      const data = this.file?.shift();
      if (this.file?.isEmpty) this.closeFile();
      return data;
    } catch {
      return void this.close(1013, NO_DISK);
    }
  }

  private closeFile(): void {
    this.room.disk += this.file?.bytes ?? 0;
    this.file?.close();
    this.file = undefined;
  }

  private close(code: number, reason: string): void {
    if (this.isClosing) return;
    this.discard();
    this.socket.close(code, reason);
  }

  private discard(): void {
    this.isClosing = true;
    for (const data of this.inMemory.splice(0)) this.room.memory += messageCost(data);
    this.closeFile();
  }
}

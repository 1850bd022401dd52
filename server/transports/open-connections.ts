import { CLOSE_GRACE_MS } from './transport.js';

/** The sockets and requests that a transport gives a moment to finish when it stops. */
export class OpenConnections {
  private readonly open = new Set<{ drop?(): void }>();
  private onEmpty?: () => void;

  /** Gives the function to call once it has finished. `drop` ends it by force. */
  add(drop?: () => void): () => void {
    const connection = { drop };
    this.open.add(connection);
    return () => {
      this.open.delete(connection);
      if (this.open.size === 0) this.onEmpty?.();
    };
  }

  async close(): Promise<void> {
    if (this.open.size === 0) return;
    await new Promise<void>((resolve) => {
      const deadline = setTimeout(resolve, CLOSE_GRACE_MS);
      this.onEmpty = () => {
        clearTimeout(deadline);
        resolve();
      };
    });
    for (const { drop } of this.open) drop?.();
  }
}

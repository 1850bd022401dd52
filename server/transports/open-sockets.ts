import { CLOSE_GRACE_MS } from './transport.js';

/** The WebSockets of one transport, so that it can stop. */
export class OpenSockets<Item> {
  private readonly items = new Set<Item>();
  private onEmpty?: () => void;

  constructor(private readonly drop: (item: Item) => void) {}

  add(item: Item): void {
    this.items.add(item);
  }

  delete(item: Item): void {
    this.items.delete(item);
    if (this.items.size === 0) this.onEmpty?.();
  }

  /** Waits a moment for them to close, and drops those that do not. */
  async close(): Promise<void> {
    if (this.items.size === 0) return;
    await new Promise<void>((resolve) => {
      const deadline = setTimeout(resolve, CLOSE_GRACE_MS);
      this.onEmpty = () => {
        clearTimeout(deadline);
        resolve();
      };
    });
    for (const item of this.items) this.drop(item);
  }
}

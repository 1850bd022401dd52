/** Lets things that are worked on at once act one after the other. What comes before its turn waits. */
export class Turns {
  private readonly waiting: (() => void)[][] = [];
  private readonly finished = new Set<number>();
  private current = 0;

  run(index: number, action: () => void): void {
    this.waiting[index] ??= [];
    if (index === this.current) action();
    else this.waiting[index].push(action);
  }

  finish(index: number): void {
    this.finished.add(index);
    while (this.finished.delete(this.current)) {
      for (const action of this.waiting[++this.current]?.splice(0) ?? []) action();
    }
  }
}

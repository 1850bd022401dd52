/** Lets one thread try something out on state in the shared memory. */
export class Undo {
  private saved = new Uint8Array();

  /** Restores `state` after `attempt`. No other thread may be using it, and attempts do not nest. */
  after<Result>(state: Uint8Array, attempt: () => Result): Result {
    if (this.saved.length < state.length) this.saved = new Uint8Array(state.length);
    this.saved.set(state);
    const result = attempt();
    state.set(this.saved.subarray(0, state.length));
    return result;
  }
}

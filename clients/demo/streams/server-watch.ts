import { AccessError, checkAccess, isAlive } from './access.js';

const POLL_MS = 2000;

/** Knows whether the server can be used, also while the page has no stream. */
export class ServerWatch {
  fault?: AccessError;
  languages: readonly string[] = [];
  private readonly listeners: (() => void)[] = [];
  private checkCount = 0;

  constructor(readonly key: () => string) {
    this.check().then(() => this.poll());
  }

  /** It is called after every check. */
  onCheck(listener: () => void): void {
    this.listeners.push(listener);
  }

  async check(): Promise<AccessError | undefined> {
    const number = ++this.checkCount;
    const answer = await checkAccess(this.key()).catch((error: AccessError) => error);
    const fault = answer instanceof AccessError ? answer : undefined;
    // A later check knows better.
    if (number < this.checkCount) return fault;
    this.fault = fault;
    if (!(answer instanceof AccessError)) this.languages = answer;
    for (const listener of this.listeners) listener();
    return fault;
  }

  /** By a route that needs no key, so that a missing one does not fill the server's log. */
  private async poll(): Promise<void> {
    const isDown = this.fault?.fault === 'server';
    if ((isDown || !document.hidden) && (await isAlive()) === isDown) await this.check();
    setTimeout(() => this.poll(), POLL_MS);
  }
}

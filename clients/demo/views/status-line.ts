import { byId, counted, setText } from '../dom.js';
import type { Run } from '../streams/run.js';
import type { Shelf } from '../takes/shelf.js';
import { summaryOf } from '../takes/summary.js';
import type { Take } from '../takes/take.js';

function activityOf({ kind, link, take, stream, isFinishing }: Run): string {
  if (link === 'lost') return 'Reconnecting…';
  if (link === 'full') return 'The server is full; waiting…';
  if (link === 'opening') return kind === 'microphone' && !stream ? 'Waiting for the microphone…' : 'Connecting…';
  if (isFinishing) return 'Waiting for the last words…';
  return { microphone: 'Listening…', sample: 'Playing the sample…', file: `Transcribing ${take?.head.name}…` }[kind];
}

function outcomeOf(takes: readonly Take[]): string {
  if (takes.length < 2) return takes.map(summaryOf).join();
  return `Finished ${takes.filter(({ state }) => state === 'done').length} of ${counted(takes.length, 'recording')}`;
}

/** What the page is busy with, and then how that went. */
export class StatusLine {
  private readonly element = byId('status');
  /** Since the page was last idle. */
  private readonly takes = new Set<Take>();
  private isIdle = true;

  constructor(private readonly shelf: Shelf) {}

  count(take: Take): void {
    if (this.isIdle) this.takes.clear();
    this.isIdle = false;
    this.takes.add(take);
  }

  draw(run: Run | undefined, waitingCount: number): void {
    if (run && this.isIdle) this.takes.clear();
    this.isIdle = !run && waitingCount === 0;
    if (run) setText(this.element, activityOf(run));
    else if (waitingCount > 0) setText(this.element, `Waiting for the server: ${counted(waitingCount, 'recording')}`);
    else setText(this.element, outcomeOf([...this.takes].filter((take) => this.shelf.has(take))));
  }
}

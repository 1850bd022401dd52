import type { JobSource } from './job-source.js';
import type { Request } from './policy.js';

export interface Waiting {
  readonly source: JobSource;
  request: Request;
}

/** The jobs that wait for a worker, in the order of asking. A session has at most one of each kind here. */
export class Queue {
  private readonly entries = new Set<Waiting>();
  private readonly places = {
    chunks: new Map<JobSource, Waiting>(),
    block: new Map<JobSource, Waiting>(),
    preview: new Map<JobSource, Waiting>(),
    sample: new Map<JobSource, Waiting>(),
  };

  /** Nobody waits for previews, so they do not count. */
  get size(): number {
    return this.entries.size - this.places.preview.size;
  }

  get all(): Waiting[] {
    return [...this.entries];
  }

  /** Replaces the source's earlier request of that kind, and keeps its place. */
  add(source: JobSource, request: Request): void {
    const places = this.places[request.kind];
    const entry = places.get(source) ?? { source, request };
    entry.request = request;
    places.set(source, entry);
    this.entries.add(entry);
  }

  remove(source: JobSource, kind: Request['kind']): void {
    const entry = this.places[kind].get(source);
    if (entry) this.entries.delete(entry);
    this.places[kind].delete(source);
  }
}

import { LRUCache } from 'lru-cache';
import type { Engine } from '../engine/controller/engine.js';
import type { StageEvent } from '../engine/controller/events.js';
import { Recognizer } from '../engine/controller/recognizer.js';
import { Arena, type Region } from '../engine/memory/arena.js';
import type { Heap } from '../engine/memory/heap.js';
import { Vocabulary } from '../engine/vocabulary/vocabulary.js';
import type { Job } from './jobs.js';

/** Reading a vocabulary's words takes a while, and many sessions use the same few. */
const CACHED_VOCABULARIES = 8;

/** A worker's window on a session. Other workers move the same session on in between, and even meanwhile. */
export interface SessionView {
  readonly recognizer: Recognizer;
  readonly events: StageEvent[];
  vocabularyId?: number;
}

/** One worker's views of the sessions that it has had jobs of. */
export class SessionViews {
  private readonly views = new Map<number, SessionView>();
  private readonly vocabularies = new LRUCache<number, Vocabulary>({ max: CACHED_VOCABULARIES });

  constructor(
    private readonly heap: Heap,
    private readonly engine: Engine,
  ) {}

  /** Set up for this job. */
  of(job: Job): SessionView {
    const view = this.views.get(job.session) ?? this.create(job.state, job);
    this.views.set(job.session, view);
    return this.configure(view, job);
  }

  /** A view of a copy of the session, which lasts for this job only. */
  ofCopy(copy: Region, job: Job): SessionView {
    return this.configure(this.create(copy, job), job);
  }

  forget(session: number): void {
    this.views.delete(session);
  }

  private create(state: Region, { settings }: Job): SessionView {
    const events: StageEvent[] = [];
    const emit = (event: StageEvent): void => void events.push(event);
    return { recognizer: new Recognizer(this.engine, new Arena(this.heap, state), settings, emit), events };
  }

  private configure(view: SessionView, { settings, vocabulary }: Job): SessionView {
    view.recognizer.configure(settings);
    if (view.vocabularyId !== vocabulary?.id) view.recognizer.useVocabulary(vocabulary && this.open(vocabulary));
    view.vocabularyId = vocabulary?.id;
    return view;
  }

  private open({ id, address }: NonNullable<Job['vocabulary']>): Vocabulary {
    const vocabulary = this.vocabularies.get(id) ?? new Vocabulary(this.heap, address);
    this.vocabularies.set(id, vocabulary);
    return vocabulary;
  }
}

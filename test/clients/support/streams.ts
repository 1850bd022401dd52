import { expect, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import {
  applyGraph,
  applyTranscript,
  type ConnectOptions,
  connect,
  type SpeechEvent,
  type SpeechStream,
  type Word,
  type WordGraph,
} from '../../../dist/clients/index.js';
import { expectPosteriors, expectWellFormed } from '../../support/graphs.js';
import { stopClocks } from '../../support/time.js';

export const spoken = (words: readonly Word[]) => words.map(({ word }) => word).join(' ');

/** A stream for the present test: raw audio, the cheaper quality, and patience with a loaded machine. */
export function open(url: string | string[], options: ConnectOptions = {}): SpeechStream {
  const stream = connect(url, { WebSocket, encoding: 's16le', quality: 'fast', timeoutMs: 100_000, ...options });
  onTestFinished(() => stream.close());
  return stream;
}

/** Lets each wait before a new connection pass at once. */
export function skipBackOff(stream: SpeechStream): SpeechStream {
  stopClocks('timeouts');
  stream.on('reconnecting', ({ delayMs }) => void vi.advanceTimersByTimeAsync(delayMs));
  return stream;
}

export async function eventsOf(stream: SpeechStream): Promise<SpeechEvent[]> {
  const events: SpeechEvent[] = [];
  for await (const event of stream) events.push(event);
  return events;
}

export function only<Type extends SpeechEvent['type']>(type: Type, events: readonly SpeechEvent[]) {
  return events.filter((event): event is Extract<SpeechEvent, { type: Type }> => event.type === type);
}

/** Checks all that the protocol promises of one unbroken connection. Returns the words, and each utterance's graph. */
export function replayAsOneSession(events: readonly SpeechEvent[]) {
  const graphs = new Map<number, WordGraph>();
  let words: Word[] = [];
  let stable = 0;
  for (const event of events) {
    if (event.type === 'transcript') {
      expect(event.keep).toBeGreaterThanOrEqual(stable);
      expect(event.keep).toBeLessThanOrEqual(words.length);
      expect(event.stable).toBeGreaterThanOrEqual(stable);
      words = applyTranscript(words, event);
      stable = event.stable;
    } else if (event.type === 'graph') {
      const graph = applyGraph(graphs.get(event.utterance), event);
      expectWellFormed(graph);
      expectPosteriors(graph);
      graphs.set(event.utterance, graph);
    }
  }
  const isRising = (values: number[]) => values.every((value, index) => index === 0 || value > values[index - 1]);
  const counts = (values: number[]) => values.every((value, index) => value === index);
  const [utterances, blocks] = [only('utterance', events), only('block', events)];
  expect(events.flatMap((event) => ('seq' in event ? event.seq : []))).toSatisfy(counts);
  expect(blocks.map(({ index }) => index)).toSatisfy(counts);
  expect(utterances.map(({ index }) => index)).toSatisfy(isRising);
  for (const own of new Set([...words, ...blocks].map(({ channel }) => channel))) {
    const [ownBlocks, ownWords] = [blocks, words].map((items) => items.filter(({ channel }) => channel === own));
    expect(ownBlocks.filter(({ audioEnd }, index) => audioEnd < ownBlocks[index - 1]?.audioEnd)).toEqual([]);
    expect(ownWords.filter(({ start, end }, index) => end < start || start < ownWords[index - 1]?.end)).toEqual([]);
  }
  expect(utterances.flatMap((utterance) => utterance.words)).toEqual(words);
  expect(stable).toBe(words.length);
  expect(events.filter(({ type }) => type === 'done')).toEqual([events.at(-1)]);
  return { words, utterances, graphs };
}

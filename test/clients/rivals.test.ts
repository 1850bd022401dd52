import { expect, it } from 'vitest';
import type { SpeechStream, WordGraph } from '../../dist/clients/index.js';
import { Rivals } from '../../dist/clients/rivals.js';
import { run, silence, speech } from './support/broken-streams.js';
import { open } from './support/streams.js';

function graphOf(utterance: number, ...choices: [string | null, number][]): WordGraph {
  const nodes = new Map([0, 1].map((id) => [id, { id, time: utterance + id }]));
  const arcs = choices.map(([word, posterior], id) => ({ id, from: 0, to: 1, word, posterior, logProb: 0 }));
  return { utterance, startNode: 0, endNode: 1, nodes, arcs: new Map(arcs.entries()) };
}

it("adds up each rival's arcs, and keeps those of the last 20,000 words", () => {
  const rivals = new Rivals();
  const words = Array.from({ length: 20_001 }, (_, start) => ({ word: 'two', start, end: start + 1, confidence: 1 }));
  for (const index of words.keys()) {
    rivals.follow(graphOf(index, ['two', 0.5], ['to', 0.15], [null, 0.2], ['to', 0.15], ['too', 0]));
    rivals.keep(words, index, index + 1);
  }
  expect(rivals.of(words[0], 0)).toEqual([]);
  expect(rivals.of(words[1], 1)).toEqual([
    { word: 'to', posterior: 0.3 },
    { word: '', posterior: 0.2 },
  ]);
});

it('has the rivals of earlier utterances, from before a drop and after it', async () => {
  let stream!: SpeechStream;
  const rivalsOf = (count: number) => Array.from({ length: count }, (_, index) => stream.alternativesAt(index));
  const early: ReturnType<typeof rivalsOf>[] = [];
  const send = (opened: SpeechStream) => {
    stream = opened;
    stream.on('utterance', ({ words }) => early.push(rivalsOf(words.length)));
    stream.send(
      Buffer.concat([speech('austen-0880'), silence(1), speech('austen-0930'), silence(1), speech('go-forward')]),
    );
  };
  const { words, utterances } = await run([{ down: /"type":"utterance","index":1/ }], send, { graph: true });
  const all = rivalsOf(words.length);
  const [first, second] = utterances.map((utterance) => utterance.words.length);
  expect(all.slice(0, first)).toEqual(early[0]);
  for (const part of [all.slice(0, first), all.slice(first, first + second)]) expect(part.flat()).not.toEqual([]);
  expect(all.filter((rivals, index) => rivals.some(({ word }) => word === words[index].word))).toEqual([]);
  expect(() => stream.alternativesAt(words.length)).toThrow(RangeError);
});

it('needs the graph', () => {
  const stream = open('ws://127.0.0.1:9');
  stream.close();
  expect(() => stream.alternativesAt(0)).toThrow('graph: true');
});

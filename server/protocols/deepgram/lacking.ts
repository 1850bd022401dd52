/** Deepgram's options that Backpass lacks. Clients send many of them as `false`, which asks for nothing. */
import { isAskedFor, parameter, refusal } from './parameters.js';

const LACKING = [
  ...['callback', 'custom_intent', 'custom_topic', 'detect_entities', 'intents', 'measurements'],
  ...['search', 'sentiment', 'summarize', 'topics'],
  // Older SDKs have these.
  ...['analyze_sentiment', 'dates', 'detect_topics', 'ner', 'numbers', 'times', 'translate'],
];

const CURES: Record<string, string> = {
  callback: 'Leave it out, and read the results from this connection.',
};

const ONLY_FOR_RECORDINGS = ['paragraphs', 'utterances'];

export function refuseLacking(query: URLSearchParams): void {
  const [name, ...others] = LACKING.filter((each) => isAskedFor(query, each));
  if (others.length > 0)
    throw refusal(`${name} is not supported, and neither is ${others.join(' or ')}. Leave them out.`);
  if (name) throw refusal(`${name} is not supported. ${CURES[name] ?? 'Leave it out.'}`);
  if (!['0', '1'].includes(parameter(query, 'alternatives') ?? '1')) {
    throw refusal('alternatives is not supported above 1. Leave it out, or use /v1/stream.');
  }
}

export function refuseLackingLive(query: URLSearchParams): void {
  const name = ONLY_FOR_RECORDINGS.find((each) => isAskedFor(query, each));
  if (name) throw refusal(`${name} is not supported in a live stream. Leave it out, or POST the recording.`);
}

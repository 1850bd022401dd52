import { readFileSync } from 'node:fs';
import { recording } from '../../support/speech.js';

const manual = readFileSync(new URL('../../../docs/client.md', import.meta.url), 'utf8');

/** The code in docs/client.md, by the heading above it. */
export const examples = [...manual.matchAll(/^```js\n(.*?)^```/gms)].map(({ 1: code, index }) => ({
  heading: manual
    .slice(0, index)
    .match(/(?<=^#+ ).*/gm)
    ?.at(-1),
  code,
}));

/** One of them, pointed at a test's server and at a recording of "go forward ten meters". */
export function example(heading: string, serverUrl: string): string {
  const found = examples.find((candidate) => candidate.heading === heading);
  if (!found) throw new Error(`docs/client.md has no example under "${heading}".`);
  return found.code
    .replace('127.0.0.1:8080', new URL(serverUrl).host)
    .replace("'talk.flac'", JSON.stringify(recording('go-forward').path));
}

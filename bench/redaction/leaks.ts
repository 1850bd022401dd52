/** Looks for a card's digits in all that a client gets. It shares no code with the redaction that it checks. */
import { toCardinal } from 'n2words/en-US';
import { applyGraph, applyTranscript, type ServerMessage, type Word, type WordGraph } from '../../clients/index.js';

const LEAK_DIGITS = 4;
const DIGITS = new Map([
  ...Array.from({ length: 100 }, (_, value): [string, string] => [toCardinal(value), String(value)]),
  ...Object.entries({ oh: '0', o: '0', won: '1', to: '2', too: '2', for: '4', fore: '4', ate: '8' }),
]);

/** What a reader would take the words for. Any other word parts two strings of digits. */
function digitsIn(text: string): string {
  return text
    .toLowerCase()
    .replace(/\[.*?\]/g, '?')
    .replace(/double (\w+)/g, '$1 $1')
    .replace(/(\w+ty) (one|two|three|four|five|six|seven|eight|nine)\b/g, '$1-$2')
    .replace(/[a-z]+(-[a-z]+)?/g, (word) => DIGITS.get(word) ?? '?')
    .replace(/[^\d?]/g, '');
}

function readingsOf(words: readonly Word[]): string[] {
  return [words.map(({ word }) => word).join(' '), words.map(({ word, written = word }) => written).join(' ')];
}

/** Whether some path says the digits. */
function hasPath({ arcs }: WordGraph, digits: string): boolean {
  const all = [...arcs.values()].map(({ from, to, word }) => ({ from, to, said: word === null ? '' : digitsIn(word) }));
  const seen = new Set<string>();
  const goesOn = (node: number | undefined, rest: string): boolean => {
    if (rest === '') return true;
    if (seen.has(`${node} ${rest}`)) return false;
    seen.add(`${node} ${rest}`);
    return all.some(
      ({ from, to, said }) => from === (node ?? from) && rest.startsWith(said) && goesOn(to, rest.slice(said.length)),
    );
  };
  return goesOn(undefined, digits);
}

/** The types of the messages that show four of the card's digits in a row. */
export function findLeaks(messages: readonly ServerMessage[], card: string): string[] {
  const runs = [...card.slice(LEAK_DIGITS - 1)].map((_, start) => card.slice(start, start + LEAK_DIGITS));
  const shows = (text: string): boolean => runs.some((run) => digitsIn(text).includes(run));
  let words: Word[] = [];
  let graph: WordGraph | undefined;
  const leaks = messages.filter((message) => {
    switch (message.type) {
      case 'transcript':
        words = applyTranscript(words, message);
        return readingsOf(words).some(shows);
      case 'graph':
        graph = applyGraph(graph, message);
        return runs.some((run) => graph && hasPath(graph, run));
      case 'turn':
      case 'utterance':
      case 'mended': {
        const parts =
          message.type === 'mended'
            ? message.utterances
            : [message, ...('alternatives' in message ? message.alternatives : [])];
        return parts.some((part) => [part.text, ...readingsOf(part.words)].some(shows));
      }
      default:
        return 'message' in message && shows(message.message);
    }
  });
  return [...new Set(leaks.map(({ type }) => type))];
}

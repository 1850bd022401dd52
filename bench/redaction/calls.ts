/** Made-up card numbers, and ordinary talk of prices and dates, as ffmpeg's flite filter says them. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { toCardinal } from 'n2words/en-US';
import { seededRandom } from '../random.js';
import { SAMPLE_RATE } from '../speech-sets.js';

/** The last has a telephone's 8 kHz. */
const VOICES = ['rms', 'slt', 'awb', 'kal16', 'kal'];
const LEAD_INS = [
  '',
  '',
  'my card number is',
  'sure it is',
  'okay here we go',
  'it is a visa',
  'the number is',
  'put it on',
];
const ENDINGS = ['', '', 'did you get that', 'thank you'];
const GROUPINGS = [[4, 4, 4, 4], [4, 4, 4, 4], [4, 4, 4, 4], [16], [8, 8], [3, 3, 3, 3, 4], [2, 2, 2, 2, 2, 2, 2, 2]];
const AMEX_GROUPING = [4, 6, 5];
const PAUSES_SECONDS = [0.1, 0.3, 0.8, 0.8, 1.5, 2.5, 5];
const ASIDES = ['and then', 'um', 'sorry', 'hold on a moment'];

export const ORDINARY_TALK = [
  'the total comes to forty nine dollars and ninety nine cents',
  'my card was charged one hundred twenty five dollars on march third',
  'it costs nineteen ninety nine a month',
  'i was born on july fourth nineteen eighty four',
  'the house sold for two hundred fifty thousand dollars in twenty nineteen',
  'your order ships on the twenty first of june twenty twenty five',
  'we moved in nineteen ninety eight two thousand four and twenty eleven',
  'the small one is twelve fifty and the large one is fourteen ninety nine',
  'i got this credit card in twenty twenty one',
  'the lease expires on december thirty first twenty twenty six',
  'the meeting is at three thirty on october twelfth',
  'please refund thirty five euros to my visa',
];

export interface Call {
  readonly voice: string;
  /** With a pause after each. */
  readonly parts: readonly string[];
  readonly pauseSeconds: number;
  /** Whether the client sends `flush` in each pause. */
  readonly flushes: boolean;
  readonly digits?: string;
}

function withCheckDigit(digits: string): string {
  const doubled = [...digits].reverse().map((digit, index) => (index % 2 ? +digit : (2 * +digit) % 9 || (+digit && 9)));
  return digits + ((10 - (doubled.reduce((sum, digit) => sum + digit) % 10)) % 10);
}

const nameOf = (digits: string): string => toCardinal(Number(digits)).replace('-', ' ');
const singly = (digits: string): string => [...digits].map(nameOf).join(' ');

const STYLES: readonly ((digits: string) => string)[] = [
  singly,
  singly,
  (digits) =>
    singly(digits)
      .replaceAll('zero', 'oh')
      .replace(/\b(\w+) \1\b/g, 'double $1'),
  (digits) => (digits.match(/..?/g) ?? []).map((pair) => (pair[0] === '0' ? singly(pair) : nameOf(pair))).join(' '),
];

export function cardCalls(count: number, seed: number): Call[] {
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(((1000 * random()) % 1) * items.length)];
  return Array.from({ length: count }, (_, index) => {
    const issuer = pick(['4', '4', '51', '55', '2221', '6011', '37']);
    const grouping = issuer === '37' ? AMEX_GROUPING : pick(GROUPINGS);
    const length = grouping.reduce((sum, size) => sum + size);
    const digits = withCheckDigit(
      issuer + Array.from({ length: length - 1 - issuer.length }, () => pick([...'0123456789'])).join(''),
    );
    const [rest, style] = [[...digits], pick(STYLES)];
    const parts = grouping.map((size) => style(rest.splice(0, size).join('')));
    if (parts.length > 1 && random() < 0.2) parts[1] = `${pick(ASIDES)}. ${parts[1]}`;
    parts[0] = `${pick(LEAD_INS)} ${parts[0]}`;
    parts[parts.length - 1] += `. ${pick(ENDINGS)}`;
    return {
      voice: VOICES[index % VOICES.length],
      parts,
      pauseSeconds: pick(PAUSES_SECONDS),
      flushes: random() < 0.25,
      digits,
    };
  });
}

export function ordinaryCalls(): Call[] {
  return VOICES.flatMap((voice) =>
    ORDINARY_TALK.map((text) => ({ voice, parts: [text], pauseSeconds: 1, flushes: false })),
  );
}

/** Each part with its pause, in `s16le`. */
export function speak({ voice, parts, pauseSeconds }: Call): Promise<Uint8Array[]> {
  const speakPart = async (text: string): Promise<Uint8Array> => {
    const source = [
      '-f',
      'lavfi',
      '-i',
      `flite=voice=${voice}:text=${text.trim()}`,
      '-af',
      `apad=pad_dur=${pauseSeconds}`,
    ];
    const target = ['-ar', String(SAMPLE_RATE), '-f', 's16le', '-'];
    return (await promisify(execFile)('ffmpeg', ['-v', 'error', ...source, ...target], { encoding: 'buffer' })).stdout;
  };
  return Promise.all(parts.map(speakPart));
}

import { excerpt, join, silence } from './sounds.js';
import { recording, SAMPLE_RATE } from './speech.js';

const [first, command, second] = ['austen-0870', 'go-forward', 'austen-0880'].map((id) => recording(id).samples);
const opening = excerpt(first, 0, 6.8);

/** A reader, another man at once, and the reader again. */
export const DIALOGUE = join(opening, excerpt(command, 0.4, 2.2), excerpt(second, 0.15, 3));
export const DIALOGUE_TURNS = [
  /^And m.* leisure .* for them\W*$/i,
  /^Go forward.* meters\W*$/i,
  /^He was not .* young man\W*$/,
];

const left = join(first, silence(1));
/** The left channel reads. The right one speaks while it does, and again after it. */
export const CALL = [
  join(left, silence(command.length / SAMPLE_RATE)),
  join(silence(2), command, silence((left.length - command.length) / SAMPLE_RATE - 2), command),
];

export function interleaved(planes: readonly Float32Array[]) {
  const { length } = planes;
  return new Float32Array(length * planes[0].length).map((_, at) => planes[at % length][Math.floor(at / length)] ?? 0);
}

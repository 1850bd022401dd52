import { excerpt, join, silence } from './sounds.js';
import { recording, SAMPLE_RATE } from './speech.js';

const [first, command, second] = ['austen-0870', 'go-forward', 'austen-0880'].map((id) => recording(id).samples);
const opening = excerpt(first, 0, 6.8);

const order = excerpt(command, 0.4, 2.2);
const closing = excerpt(second, 0.15, 3);

/** The two men sound much alike, until one is played faster. */
export function higher(samples: Float32Array, speed = 1.15) {
  return Float32Array.from({ length: (samples.length - 1) / speed }, (_, index) => {
    const [before, share] = [Math.floor(index * speed), (index * speed) % 1];
    return (1 - share) * samples[before] + share * samples[before + 1];
  });
}

/** A reader, another man at once, and the reader again. */
export const DIALOGUE = join(opening, higher(order), closing);
export const DIALOGUE_OF_ALIKE = join(opening, order, order, order, closing);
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

/** Other recordings of the reader, and of somebody who is in no dialogue, and what there is of the other man. */
export const SAMPLES = {
  reader: recording('austen-0920').samples,
  absent: higher(recording('austen-0890').samples, 1.5),
  other: higher(command),
};

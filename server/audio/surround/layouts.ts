/** Where each format keeps the centre of surround sound. Each function gives undefined for a layout that has none. */

export interface Surround {
  readonly centre: number;
  /** The channel of low-frequency effects. */
  readonly bass?: number;
}

const MASK = { front: 0b11, centre: 0b100, bass: 0b1000 };

/** The order of FLAC and of ffmpeg. Four channels have no centre. */
export function standardSurround(channels: number): Surround | undefined {
  if (channels === 3 || channels === 5) return { centre: 2 };
  return channels >= 6 && channels <= 8 ? { centre: 2, bass: 3 } : undefined;
}

/** Opus has this order too. */
export function vorbisSurround(channels: number): Surround | undefined {
  const standard = standardSurround(channels);
  return standard && { centre: 1, bass: standard.bass && channels - 1 };
}

/** A plain header has no `mask`, and then only the channel of bass can show that these are not microphones. */
export function wavSurround(channels: number, mask?: number): Surround | undefined {
  if (mask === undefined) return channels >= 6 ? standardSurround(channels) : undefined;
  const needed = MASK.front | MASK.centre;
  if (channels < 3 || (mask & needed) !== needed) return undefined;
  return { centre: 2, bass: mask & MASK.bass && channels > 3 ? 3 : undefined };
}

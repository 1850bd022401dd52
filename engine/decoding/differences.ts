/** A stretch of a text, from `start` up to `end`, where the other has what lies from `otherStart` up to `otherEnd`. */
export interface Difference {
  readonly start: number;
  readonly end: number;
  readonly otherStart: number;
  readonly otherEnd: number;
}

/** What lies between the longest run of items that the two have in common, the last difference first. */
export function differences(own: readonly string[], other: readonly string[]): Difference[] {
  const common = Array.from({ length: own.length + 1 }, () => new Uint16Array(other.length + 1));
  for (let row = own.length - 1; row >= 0; row--) {
    for (let column = other.length - 1; column >= 0; column--) {
      const skipping = Math.max(common[row + 1][column], common[row][column + 1]);
      common[row][column] = own[row] === other[column] ? common[row + 1][column + 1] + 1 : skipping;
    }
  }
  const found: Difference[] = [];
  for (let row = 0, column = 0; row < own.length || column < other.length; row++, column++) {
    const [start, otherStart] = [row, column];
    while ((row < own.length || column < other.length) && own[row] !== other[column]) {
      if (column === other.length || (row < own.length && common[row + 1][column] >= common[row][column + 1])) row++;
      else column++;
    }
    if (row > start || column > otherStart) found.unshift({ start, end: row, otherStart, otherEnd: column });
  }
  return found;
}

/**
 * `refused`: the hub answered that it will not give the file. `wrong`: the bytes are not the pinned ones.
 * `disk`: the cache cannot take the bundle. `unreachable` covers the network, and `settings` the variables.
 */
export type PullFault = 'refused' | 'unreachable' | 'wrong' | 'disk' | 'settings';

/** A model could not be got. The message says why, and what would help. */
export class PullError extends Error {
  override readonly name = 'PullError';

  constructor(
    readonly fault: PullFault,
    message: string,
  ) {
    super(message);
  }
}

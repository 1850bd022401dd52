import type { Address } from '../../memory/heap.js';
import type { Rows } from '../../network/rows.js';
import { MAX_STEPS, Predictor, stateWidthOf } from '../../network/transducer/predictor.js';
import type { TransducerNetwork } from '../../network/transducer/transducer-network.js';

/** The last so many states stay. An older one that is wanted again is worked out again. */
const RING_STATES = 256;
/** One `read` takes at most so many, and must not overwrite one that it has counted on. */
const SPARE_STATES = 3 * MAX_STEPS;

/** Tokens that the predictor has read, or may have to. The same tokens are always the same object. */
export class TokenPath {
  state?: Address;
  /** How many states had been taken from the ring before its own. That of a root lies elsewhere, and stays. */
  turn = Number.NEGATIVE_INFINITY;
  /** Whether nothing has been said. */
  isFresh = false;
  private longer?: Map<number, TokenPath>;

  constructor(
    readonly token: number,
    readonly before?: TokenPath,
  ) {}

  with(token: number): TokenPath {
    this.longer ??= new Map();
    const path = this.longer.get(token) ?? new TokenPath(token, this);
    this.longer.set(token, path);
    return path;
  }
}

/** Gives paths their predictor states, on one worker. */
export class TokenPaths {
  private readonly predictor: Predictor;
  private readonly ring: Rows;
  private readonly zeros: Address;
  private turns = 0;

  constructor(private readonly network: TransducerNetwork) {
    const width = stateWidthOf(network.config);
    this.predictor = new Predictor(network);
    this.ring = network.rows(RING_STATES, width);
    this.zeros = network.rows(1, width).address;
  }

  /** Goes on from a state that outlasts the search. */
  resume(state: Address): TokenPath {
    return Object.assign(new TokenPath(this.network.config.blank), { state, turn: Number.POSITIVE_INFINITY });
  }

  /** Where nothing has been said yet. */
  fresh(): TokenPath {
    return Object.assign(this.resume(this.zeros).with(this.network.config.blank), { isFresh: true });
  }

  /** The states of up to `MAX_STEPS` paths. They hold until the next call. */
  read(paths: readonly TokenPath[]): Address[] {
    const due = [...new Set(paths)].filter((path) => !this.hasState(path));
    const befores = due.map(({ before }) => this.recall(before as TokenPath));
    const steps = due.map((path, at) => ({ before: befores[at], token: path.token, after: this.place(path) }));
    if (steps.length > 0) this.predictor.read(steps);
    return paths.map(({ state }) => state as Address);
  }

  private hasState({ turn }: TokenPath): boolean {
    return turn > this.turns - (RING_STATES - SPARE_STATES);
  }

  private recall(path: TokenPath): Address {
    const tokens: number[] = [];
    let known = path;
    for (; !this.hasState(known); known = known.before as TokenPath) tokens.unshift(known.token);
    let before = known.state as Address;
    const after = tokens.length > 0 ? this.place(path) : before;
    for (const token of tokens) {
      this.predictor.read([{ before, token, after }]);
      before = after;
    }
    return after;
  }

  private place(path: TokenPath): Address {
    path.turn = this.turns++;
    path.state = this.ring.at(path.turn % RING_STATES);
    return path.state;
  }
}

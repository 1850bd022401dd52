import type { Block } from '../../decoding/block.js';
import type { Arena } from '../../memory/arena.js';
import { Document } from '../../memory/document.js';
import { Layout, type View } from '../../memory/layout.js';
import { Rows } from '../../network/rows.js';
import { stateWidthOf } from '../../network/transducer/predictor.js';
import type { SearchTools } from './beam-search.js';
import { type Form, lettersOf } from './forms.js';
import type { Span } from './hearing.js';
import type { SpokenWord } from './spoken-words.js';
import type { TokenPath } from './token-paths.js';

/** Many more than the longest look-ahead holds. */
const MAX_ECHO_LETTERS = 256;
const STOP = /^[.?!]$/;

const Progress = new Layout({
  hasTokens: 'i32',
  /** The settled words' tokens end at this frame of the speech that starts at `speechFrame`. */
  speechFrame: 'f64',
  frame: 'f64',
  /** One more than the token of a stop that the predictor has not read yet, or 0. */
  stop: 'i32',
  /** One more than the index of the block that has ended the last utterance, and the log-odds that its sentence did. */
  endingBlock: 'f64',
  endLogOdds: 'f64',
});

/** Where a session's next search goes on. The predictor reads on across pauses, which keeps capitals and marks right. */
export class Resumption {
  private readonly progress: View<typeof Progress>;
  private readonly state: Rows;
  private readonly echo: Document<string>;

  constructor(
    arena: Arena,
    private readonly tools: SearchTools,
  ) {
    this.progress = arena.record(Progress);
    this.echo = new Document(arena, 4 * MAX_ECHO_LETTERS + 2, '');
    this.state = Rows.allocate(arena, 1, stateWidthOf(tools.config));
  }

  /** The settled words' tokens. */
  get root(): TokenPath {
    const { hasTokens, stop } = this.progress;
    const { paths } = this.tools;
    if (!hasTokens) return paths.fresh();
    const read = paths.resume(this.state.address);
    return stop > 0 ? read.with(stop - 1) : read;
  }

  frameIn({ speechFrame, startFrame }: Span): number {
    return Math.max(startFrame, this.progress.speechFrame === speechFrame ? this.progress.frame : 0);
  }

  echoIn({ speechFrame }: Span): string {
    return this.progress.speechFrame === speechFrame ? this.echo.value : '';
  }

  /**
   * For an utterance that was cut off after these words. Its look-ahead is encoded again, which moves the tokens in it.
   * So the next search finds those words once more, as an echo that it leaves out.
   */
  carryOver(echoed: readonly Form[], words: readonly SpokenWord[], span: Span): void {
    const final = [...echoed, ...new Set(words.map(({ form }) => form))];
    const keptCount = final.findLastIndex(({ nextFrame }) => nextFrame <= span.keptFrame) + 1;
    if (keptCount > 0) this.moveTo(final[keptCount - 1], span);
    else Object.assign(this.progress, { frame: this.frameIn(span), speechFrame: span.speechFrame });
    this.echo.value = lettersOf(final.slice(keptCount)).slice(-MAX_ECHO_LETTERS);
  }

  /** For the last form that has settled. */
  moveTo({ path, nextFrame }: Form, { speechFrame }: Span): void {
    const { paths, tokens } = this.tools;
    const beforeStop = STOP.test(tokens.texts[path.token] ?? '') ? path.before : undefined;
    this.echo.value = '';
    this.state.copyFrom(paths.read([beforeStop ?? path])[0], 0, 1);
    Object.assign(this.progress, {
      hasTokens: 1,
      speechFrame,
      frame: nextFrame,
      stop: beforeStop ? path.token + 1 : 0,
    });
  }

  endUtterance({ index }: Block, endLogOdds: number): void {
    Object.assign(this.progress, { endingBlock: index + 1, endLogOdds });
  }

  /** A stop that the client did not get is not read. A block that is searched early learns only now how long its pause was. */
  settleSentence({ index, endingLogOdds, isCarriedOver }: Block): void {
    const { progress } = this;
    if (!isCarriedOver && progress.endingBlock === index + 1 && progress.endLogOdds + endingLogOdds < 0)
      progress.stop = 0;
  }
}

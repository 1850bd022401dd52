import { isAllHotwords } from '../../decoding/hotwords.js';
import { logAdd } from '../../kernels/log-add.js';
import type { WorkSharing } from '../../kernels/work-sharing.js';
import type { Address } from '../../memory/heap.js';
import type { TransducerConfig } from '../../model/transducer.js';
import type { Expectation, Joint } from '../../network/transducer/joint.js';
import type { Script } from '../../text/languages.js';
import type { SpeechFrames } from './speech-frames.js';
import type { TokenPath, TokenPaths } from './token-paths.js';
import { isSpoken, type Tokens } from './tokens.js';
import { TUNING } from './tuning.js';
import type { Wording, WordScores } from './word-scores.js';

/** However unsure the joint is, no more of its tokens than this are tried. */
const MAX_CANDIDATES = 64;
const MAX_SPELLED = 12;
/** How far below a favourite in another script to look for one in the session's. */
const SCRIPT_DEPTH = 20;

/** One worker's means of searching. */
export interface SearchTools {
  readonly config: TransducerConfig;
  readonly tokens: Tokens;
  readonly paths: TokenPaths;
  readonly joint: Joint;
  readonly sharing: WorkSharing;
}

/** Frames to search, and what steers the search there. */
export interface SearchTask {
  readonly startFrame: number;
  readonly endFrame: number;
  frameAt(frame: number): Address;
  readonly speechIn: SpeechFrames;
  readonly root: TokenPath;
  readonly words: WordScores;
  readonly scripts: ReadonlySet<Script>;
  /** Whether the speech ends with the last frame. */
  readonly isFinal: boolean;
  readonly beam: number;
  readonly maxHypotheses: number;
  readonly patienceFrames: number;
}

/** A token of a hypothesis. */
export interface Emission {
  readonly before?: Emission;
  readonly path: TokenPath;
  readonly text: string;
  readonly startFrame: number;
  readonly endFrame: number;
  readonly logProb: number;
}

export interface ScoredTokens {
  readonly emissions: readonly Emission[];
  readonly score: number;
  /** Of its tokens and blanks alone. */
  readonly logProb: number;
}

/** A hypothesis that had the same last tokens as a better one, and would have gone on alike. */
interface Merger {
  readonly earlier?: Merger;
  readonly loser?: Emission;
  readonly winner?: Emission;
  readonly deficit: number;
}

interface Hypothesis {
  readonly path: TokenPath;
  readonly last?: Emission;
  readonly wording: Wording;
  readonly logProb: number;
  readonly score: number;
  /** How many frames of speech have passed since it last said anything. */
  readonly stalledFrames: number;
  readonly mergers?: Merger;
}

interface Jump {
  readonly frames: number;
  readonly logProb: number;
}

/** A beam search that takes the frames in turn. A token or a blank sends its hypothesis on by its duration. */
export class BeamSearch {
  /** For each frame those that have come to it, by what makes two of them go on alike. The last has those that are done. */
  private readonly arrivals: Map<string, Hypothesis>[];

  constructor(
    private readonly tools: SearchTools,
    private readonly task: SearchTask,
  ) {
    this.arrivals = Array.from({ length: task.endFrame - task.startFrame + 1 }, () => new Map());
  }

  /** Best first. Only a strict search may find none. */
  run(): ScoredTokens[] {
    const { config, paths, joint, sharing } = this.tools;
    const { startFrame, endFrame, root, words, frameAt } = this.task;
    this.arrive(startFrame, { path: root, wording: words.start, logProb: 0, score: 0, stalledFrames: 0 });
    for (let frame = startFrame; frame < endFrame; frame++) {
      for (let round = 1, beam = this.takeBeam(frame); beam.length > 0; round++, beam = this.takeBeam(frame)) {
        sharing.giveWay();
        const states = paths.read(beam.map(({ path }) => path));
        const expected = joint.expect(states.map((state) => ({ frame: frameAt(frame), state })));
        for (const [row, hypothesis] of beam.entries()) {
          this.expand(hypothesis, frame, expected[row], round < config.maxTokensPerFrame, beam[0].score);
        }
      }
    }
    return this.results();
  }

  /** Those at later frames have paid for more, so one that lies far behind any of them is lost. */
  private takeBeam(frame: number): Hypothesis[] {
    const { startFrame, beam, maxHypotheses } = this.task;
    const [here, ...ahead] = this.arrivals.slice(
      frame - startFrame,
      frame - startFrame + this.tools.config.durations.length,
    );
    const hypotheses = [...here.values()].sort(byScore);
    here.clear();
    let best = hypotheses[0]?.score;
    for (const later of ahead) for (const { score } of later.values()) best = Math.max(best, score);
    return hypotheses.filter(({ score }) => score >= best - beam).slice(0, maxHypotheses);
  }

  private expand(
    hypothesis: Hypothesis,
    frame: number,
    expected: Expectation,
    mayStay: boolean,
    bestScore: number,
  ): void {
    const { config, tokens } = this.tools;
    const { words, beam } = this.task;
    const { path, last, wording } = hypothesis;
    const jumps = likelyJumps(config.durations, expected.durationLogProbs);
    const blankLogProb = expected.logProbOf(config.blank);
    const candidates = words.isStrict
      ? this.strictCandidates(expected, wording)
      : this.candidates(expected, beam - (bestScore - hypothesis.score));
    const moves: { hypothesis: Hypothesis; frames: number }[] = [];
    for (const jump of jumps) {
      const frames = Math.max(1, jump.frames);
      moves.push({ hypothesis: this.afterBlank(hypothesis, frame, frames, blankLogProb + jump.logProb), frames });
    }
    for (const [token, tokenLogProb] of candidates) {
      const text = tokens.texts[token];
      if (path.isFresh && !text.startsWith(' ')) continue;
      for (const jump of jumps) {
        const frames = Math.max(jump.frames, mayStay ? 0 : 1);
        const endFrame = frame + Math.max(1, frames);
        const longer = words.append(wording, text, frame, endFrame);
        if (!longer) break;
        const logProb = tokenLogProb + jump.logProb;
        const gain = longer.prior + longer.credit - wording.prior - wording.credit;
        const emission = {
          before: last,
          path: path.with(token),
          text,
          startFrame: frame,
          endFrame,
          logProb: tokenLogProb,
        };
        moves.push({
          frames,
          hypothesis: {
            path: emission.path,
            last: emission,
            wording: longer,
            logProb: hypothesis.logProb + logProb,
            score: hypothesis.score + logProb + gain,
            stalledFrames: isSpoken(text) ? 0 : hypothesis.stalledFrames,
            mergers: hypothesis.mergers,
          },
        });
      }
    }
    const least = Math.max(...moves.map((move) => move.hypothesis.score)) - beam;
    for (const move of moves) if (move.hypothesis.score >= least) this.arrive(frame + move.frames, move.hypothesis);
  }

  /** Blanks cost a stuck predictor nothing, so they are charged for the speech that they pass over. */
  private afterBlank(hypothesis: Hypothesis, frame: number, frames: number, logProb: number): Hypothesis {
    const stalledFrames = hypothesis.stalledFrames + this.task.speechIn(frame, frame + frames);
    const charged = (count: number): number =>
      Math.min(TUNING.maxStallFrames, Math.max(0, count - this.task.patienceFrames));
    const overdue = charged(stalledFrames) - charged(hypothesis.stalledFrames);
    const score = hypothesis.score + logProb + TUNING.stallLogProb * overdue;
    return { ...hypothesis, stalledFrames, logProb: hypothesis.logProb + logProb, score };
  }

  /** The likely tokens of the session's script. Where the joint's favourite is in another, the best of them stands in for it. */
  private candidates(expected: Expectation, beam: number): [token: number, logProb: number][] {
    const { tokens, config } = this.tools;
    const { scripts, words } = this.task;
    const bestLogProb = expected.logProbOf(expected.best);
    const isForeign = expected.best !== config.blank && !tokens.fits(expected.best, scripts);
    const depth = isForeign ? SCRIPT_DEPTH : beam + (words.hotwords ? TUNING.maxTokenGain : 0);
    const found: [number, number][] = [];
    for (const token of expected.tokensAbove(bestLogProb - depth)) {
      if (tokens.fits(token, scripts)) found.push([token, expected.logProbOf(token)]);
    }
    found.sort((a, b) => b[1] - a[1]);
    const shift = isForeign && found.length > 0 ? Math.max(0, bestLogProb + TUNING.scriptLogProb - found[0][1]) : 0;
    return found.slice(0, MAX_CANDIDATES).map(([token, logProb]) => [token, logProb + shift]);
  }

  /** However unlikely the joint finds them, the tokens that spell a short list's next words are tried too. */
  private strictCandidates(expected: Expectation, wording: Wording): [token: number, logProb: number][] {
    const spelled = this.task.words.continuations(wording).flatMap((text) => this.tools.tokens.startsOf(text));
    const favourites = this.candidates(expected, TUNING.search.beam);
    const own = [...new Set(spelled)].map((token): [number, number] => [token, expected.logProbOf(token)]);
    return [...new Map([...own.sort((a, b) => b[1] - a[1]).slice(0, MAX_SPELLED), ...favourites])];
  }

  private arrive(frame: number, entrant: Hypothesis): void {
    const { startFrame, endFrame } = this.task;
    const here = this.arrivals[Math.min(frame, endFrame) - startFrame];
    const key = keyOf(entrant);
    const other = here.get(key);
    if (!other) return void here.set(key, entrant);
    const [winner, loser] = [other, entrant].sort(byScore);
    if (winner.path === loser.path) {
      // Two alignments of the same tokens.
      const score = logAdd(winner.score, loser.score);
      here.set(key, { ...winner, score, logProb: winner.logProb + score - winner.score });
    } else {
      const merger = {
        earlier: winner.mergers,
        loser: loser.last,
        winner: winner.last,
        deficit: winner.score - loser.score,
      };
      here.set(key, { ...winner, mergers: merger });
    }
  }

  private results(): ScoredTokens[] {
    const { words, isFinal } = this.task;
    const finished = [...this.arrivals[this.arrivals.length - 1].values()].flatMap((hypothesis) => {
      const { wording } = hypothesis;
      if (!isFinal) return hypothesis;
      const closed = words.close(wording);
      if (!closed || (words.isStrict && !isAllHotwords(closed.hotwordState, false))) return [];
      return { ...hypothesis, score: hypothesis.score + closed.prior - wording.prior - wording.credit };
    });
    const results = finished
      .sort(byScore)
      .map(({ last, score, logProb }) => ({ emissions: chainOf(last), score, logProb }));
    const [best] = results;
    for (let merger = finished[0]?.mergers; merger; merger = merger.earlier) {
      const rest = best.emissions.slice(merger.winner ? best.emissions.indexOf(merger.winner) + 1 : 0);
      const { loser, deficit } = merger;
      results.push({
        emissions: [...chainOf(loser), ...rest],
        score: best.score - deficit,
        logProb: best.logProb - deficit,
      });
    }
    return results.sort(byScore);
  }
}

/** Those that are followed share all of the probability, or each token would lose some. */
function likelyJumps(durations: readonly number[], logProbs: readonly number[]): Jump[] {
  const least = Math.max(...logProbs) - TUNING.durationBeam;
  const jumps = durations
    .map((frames, at) => ({ frames, logProb: logProbs[at] }))
    .filter(({ logProb }) => logProb >= least);
  const total = jumps.map(({ logProb }) => logProb).reduce(logAdd);
  return jumps.map(({ frames, logProb }) => ({ frames, logProb: logProb - total }));
}

function keyOf({ path, wording }: Hypothesis): string {
  let key = `${wording.hotwordState?.states} ${wording.hotwordState?.strictStates} ${wording.form.toLowerCase()}`;
  let at: TokenPath | undefined = path;
  for (let count = 0; at && count < TUNING.sharedTokens; count++, at = at.before) key += ` ${at.token}`;
  return key;
}

function chainOf(last: Emission | undefined): Emission[] {
  const chain: Emission[] = [];
  for (let at = last; at; at = at.before) chain.push(at);
  return chain.reverse();
}

function byScore(a: { readonly score: number }, b: { readonly score: number }): number {
  return b.score - a.score;
}

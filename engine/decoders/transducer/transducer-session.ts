import type { Block, BlockSource } from '../../decoding/block.js';
import type { DecoderTools, SessionDecoder } from '../../decoding/block-decoder.js';
import { GraphWords } from '../../decoding/graph-words.js';
import { NO_CONTEXT, toDecodedWord } from '../../decoding/n-best-graph.js';
import { type Decode, isWord, type OpenUtterance } from '../../decoding/open-utterance.js';
import type { DecodingOptions } from '../../decoding/options.js';
import { sentenceEndLogOdds, UNWRITTEN_END_LOG_ODDS } from '../../decoding/sentence-end.js';
import { earliestStartFrame, settlesNothing, slideAfterTransducing, type Window } from '../../decoding/window.js';
import type { Arena } from '../../memory/arena.js';
import { CLASS_COUNT } from '../../model/neural.js';
import { BestPaths } from '../../search/graph/path-scores.js';
import { endOf, type GraphNode, type ScoredGraph } from '../../search/graph/word-graph.js';
import { formOf, startOfForm } from '../../text/itn/forms.js';
import { ENGLISH } from '../../text/language.js';
import { ENGLISH_CODE } from '../../text/languages.js';
import type { Word } from '../../text/utterance.js';
import type { HeardWindow } from './block-encoder.js';
import { extendGraph, settledCount } from './extend-graph.js';
import { FRAME_RATIO, Hearing, type Span } from './hearing.js';
import { LanguageChoice } from './language-choice.js';
import { writeDespiteContext } from './misleading-context.js';
import { PhoneCheck } from './phone-check.js';
import { Resumption } from './resumption.js';
import { CONFIDENCE_WEIGHTS, TUNING } from './tuning.js';
import type { EnglishEvidence, WritingTools } from './window-language.js';

/** By how much the lattice and the transducer may differ on when a word was said, in the session's frames. */
const SLACK_FRAMES = 4;

export interface TransducerTools extends DecoderTools, WritingTools {
  readonly phoneClasses: readonly string[];
}

/** What the forward pass has made of a block. */
interface ForwardEvidence {
  /** It has the block already. */
  readonly lattice: ScoredGraph;
  /** The phones' scores, from the window's start on. */
  readonly scores: Float32Array;
}

export class TransducerSession implements SessionDecoder {
  private readonly hearing: Hearing;
  private readonly resumption: Resumption;
  private readonly languages: LanguageChoice;
  /** The due block's window, if it has gone to the encoder with another's. */
  private joined?: HeardWindow;

  constructor(
    private readonly tools: TransducerTools,
    arena: Arena,
    private readonly options: DecodingOptions,
  ) {
    this.resumption = new Resumption(arena, tools);
    this.languages = new LanguageChoice(arena);
    this.hearing = new Hearing(arena, tools.config);
  }

  startNode(id: number, frame: number): GraphNode {
    return this.tools.lattices.startNode(id, frame);
  }

  isPreview({ endsUtterance, heardFrame }: Block, window: Window): boolean {
    return this.writes && !endsUtterance && settlesNothing(window, heardFrame, this.tools.clock, this.options.settings);
  }

  join(block: Block, window: Window, source: BlockSource): void {
    if (this.writes && !this.isPreview(block, window)) this.joined = this.submit(block, window, source);
  }

  take(block: Block, window: Window, source: BlockSource): Decode {
    const { tools, options } = this;
    const { forward } = source;
    const scoredFrame = forward?.pass.frame ?? 0;
    const scoresOf = forward?.pass.stream.backwardScorer(window.startFrame, scoredFrame);
    const search = forward && scoresOf && tools.lattices.take(block, window, { ...forward, scoresOf }, options);
    if (search && !this.writes) return tools.lattices.settling(search, options);
    const scores =
      scoresOf && tools.arena.heap.floats(scoresOf(window.startFrame), (scoredFrame - window.startFrame) * CLASS_COUNT);
    if (scores) options.phones?.keep(window.startFrame, scores);
    const heard = this.joined ?? this.submit(block, window, source);
    this.joined = undefined;

    return (old, newId) => {
      // Before anything that may give the job up, so that no window is left waiting.
      tools.encoder.finish();
      const searched = search?.({ ...old, ...old.lattice }, newId);
      const lattice = searched && {
        graph: searched.utterance.graph,
        posteriorScale: searched.utterance.posteriorScale,
      };
      const utterance = this.decode(old, block, heard, lattice && scores && { lattice, scores }, newId);
      return { utterance, substitutes: searched?.substitutes ?? new Map() };
    };
  }

  /** Where the transducer wrote no stop, the sentence goes on. In English, the trigram may take one away. */
  endUtterance(_before: OpenUtterance, { language }: OpenUtterance, block: Block, words: readonly Word[]): number {
    if (!this.writes || words.length === 0) return UNWRITTEN_END_LOG_ODDS;
    const hasStop = /[.?!]/.test(formOf(words[startOfForm(words, words.length - 1)]).closing);
    const knowledge = { ...this.tools.english, language: ENGLISH };
    const inEnglish = (): number => sentenceEndLogOdds(words, knowledge, TUNING.leastSentenceEndLogProb);
    const stopLogOdds = language === ENGLISH_CODE ? inEnglish() : UNWRITTEN_END_LOG_ODDS;
    const endLogOdds = hasStop ? stopLogOdds : -UNWRITTEN_END_LOG_ODDS;
    this.resumption.endUtterance(block, endLogOdds);
    return endLogOdds;
  }

  settle(block: Block): void {
    this.resumption.settleSentence(block);
  }

  private get writes(): boolean {
    return this.options.settings.lastPass === 'all';
  }

  private submit(block: Block, window: Window, { audio }: BlockSource): HeardWindow {
    const { clock, encoder } = this.tools;
    const lookAheadFrames = clock.framesIn(this.options.settings.fullOverlapMs + TUNING.extraLookAheadMs);
    // Speech that is cut off by a flush goes on, and the encoder takes it as if nothing had happened.
    const lastFrame = block.heardFrame - (block.endsUtterance && !block.isCarriedOver ? 0 : lookAheadFrames);
    const keptFrame = this.isPreview(block, window) ? 0 : lastFrame;
    return encoder.submit(this.hearing, this.hearing.spanOf(block, window.startFrame, keptFrame), audio);
  }

  private decode(
    old: OpenUtterance,
    block: Block,
    heard: HeardWindow,
    forward: ForwardEvidence | undefined,
    newId: () => number,
  ): OpenUtterance {
    const { tools, resumption, languages } = this;
    const { settings } = this.options;
    const { window } = old;
    const startFrame = resumption.frameIn(heard.span);
    const settled = new BestPaths(old.graph).steps.filter(
      (step) => isWord(step) && step.endFrame <= window.settledFrame,
    );
    const { texts, language, evidence } = writeDespiteContext(tools, {
      block,
      heard,
      startFrame,
      root: resumption.root,
      echo: resumption.echoIn(heard.span),
      settled: settled.map(toDecodedWord),
      setting: settings.language,
      languages,
      english: forward && this.englishEvidence(forward, block, heard.span, window, startFrame),
    });
    const end = forward ? endOf(forward.lattice.graph) : { id: newId(), frame: block.endFrame, ...NO_CONTEXT };
    const weights = CONFIDENCE_WEIGHTS[forward && language === ENGLISH_CODE ? 'withLattice' : 'alone'];
    const [graph, words] = extendGraph(old, { block, span: heard.span, texts, weights, end }, newId);
    const utterance = { graph, posteriorScale: 1, lattice: forward?.lattice, language };
    if (this.isPreview(block, window)) return { ...utterance, window: { ...window, endFrame: block.endFrame } };

    languages.note(language, evidence);
    const count = settledCount(words, block, heard.span, earliestStartFrame(block.heardFrame, tools.clock, settings));
    const last = words[count - 1];
    if (block.isCarriedOver) resumption.carryOver(texts[0].echoed, words, heard.span);
    else if (last) resumption.moveTo(last.form, heard.span);
    // Noise before the first word would only mislead the encoder.
    else if (block.endsUtterance && resumption.root.isFresh) this.hearing.forget();
    const settledFrame = last?.endFrame ?? window.settledFrame;
    // With no word after it, the last may still get a mark.
    const stableFrame =
      last && count === words.length ? words[startOfForm(words, count - 1)].startFrame : (last?.endFrame ?? 0);
    const marks = { endFrame: block.endFrame, heardFrame: block.heardFrame, settledFrame, stableFrame };
    return { ...utterance, window: slideAfterTransducing(window, marks, tools.clock, settings) };
  }

  private englishEvidence(
    { lattice, scores }: ForwardEvidence,
    { vocabulary }: Block,
    { speechFrame }: Span,
    window: Window,
    startFrame: number,
  ): EnglishEvidence {
    const { english, phoneClasses } = this.tools;
    const pronunciationsOf = (word: string): Uint8Array[] => [
      ...(english.dictionary.find(word)?.pronunciations ?? []),
      ...(vocabulary?.pronunciationsOf(word) ?? []),
    ];
    const openFrame = Math.max(startFrame * FRAME_RATIO, window.settledFrame - speechFrame + SLACK_FRAMES);
    return {
      lattice: new GraphWords({ lattice, openWords: [] }, speechFrame, openFrame, SLACK_FRAMES),
      phones: new PhoneCheck(scores, phoneClasses, window.startFrame - speechFrame, pronunciationsOf),
    };
  }
}

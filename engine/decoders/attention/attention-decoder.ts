import type { Block, BlockSource } from '../../decoding/block.js';
import type { BlockDecoder, DecoderTools, SessionDecoder } from '../../decoding/block-decoder.js';
import { toDecodedWord } from '../../decoding/n-best-graph.js';
import type { Decode } from '../../decoding/open-utterance.js';
import { isWord, type OpenUtterance, timedWords } from '../../decoding/open-utterance.js';
import type { DecodingOptions } from '../../decoding/options.js';
import { UNWRITTEN_END_LOG_ODDS } from '../../decoding/sentence-end.js';
import { historyMs, settlesNothing, slideAfterSettling, type Window } from '../../decoding/window.js';
import type { Arena } from '../../memory/arena.js';
import type { Bundle } from '../../model/bundle.js';
import type { NeuralManifest } from '../../model/manifest.js';
import { CLASS_COUNT } from '../../model/neural.js';
import { Network } from '../../network/network.js';
import { BestPaths } from '../../search/graph/path-scores.js';
import type { GraphNode } from '../../search/graph/word-graph.js';
import type { Word } from '../../text/utterance.js';
import { AttentionRescorer } from './attention-rescorer.js';
import { Context } from './context.js';
import { LEAD_IN_FRAMES, LONE_WORD_FRAMES } from './frames.js';
import { rescoreBlock } from './rescore-block.js';
import { forSmallerNetwork, RESCORING_TUNING } from './tuning.js';
import { CLOSING_FRAMES, WindowEncoder } from './window-encoder.js';

/** Moonshine: its encoder hears each window whole, the backward pass searches its phones, and its decoder writes the words. */
export class AttentionDecoder implements BlockDecoder {
  readonly writesText = true;
  readonly needsForwardPass = false;
  readonly scoresPhones = true;
  readonly historyMs = historyMs;
  readonly encoder: WindowEncoder;
  readonly rescorer: AttentionRescorer;

  constructor(
    readonly tools: DecoderTools,
    bundle: Bundle<NeuralManifest>,
  ) {
    const { arena, sharing, native, overlay, trigram } = tools;
    this.encoder = new WindowEncoder(new Network(arena, bundle, sharing, native, overlay));
    const tuning = bundle.manifest.neural.base ? forSmallerNetwork(RESCORING_TUNING) : RESCORING_TUNING;
    this.rescorer = new AttentionRescorer(bundle, this.encoder, trigram, tuning);
  }

  open(arena: Arena, options: DecodingOptions): SessionDecoder {
    return new AttentionSession(this, new Context(arena), options);
  }
}

class AttentionSession implements SessionDecoder {
  /** The `context` is empty unless the next window is to hear it. */
  constructor(
    private readonly decoder: AttentionDecoder,
    private readonly context: Context,
    private readonly options: DecodingOptions,
  ) {}

  startNode(id: number, frame: number): GraphNode {
    return this.decoder.tools.lattices.startNode(id, frame);
  }

  isPreview({ endsUtterance, heardFrame }: Block, window: Window): boolean {
    const { clock } = this.decoder.tools;
    return this.rescores && !endsUtterance && settlesNothing(window, heardFrame, clock, this.options.settings);
  }

  take(block: Block, window: Window, { audio, forward }: BlockSource): Decode {
    const { context, options } = this;
    const { encoder, rescorer, tools } = this.decoder;
    const { endFrame, heardFrame, endsUtterance } = block;
    // A restricted session's phrases stand alone.
    const isRestricted = block.vocabulary?.isRestricted;
    if (isRestricted) context.clear();
    const isLoneWord = endFrame - window.startFrame <= LONE_WORD_FRAMES && !isRestricted;
    // Only the attention decoder needs silence before the first word.
    const isOpening = window.startFrame === block.speechFrame && !isLoneWord && this.rescores;
    const surroundings = { context: context.samples, isOpening };
    if (!endsUtterance || block.isCarriedOver) encoder.read(audio, window.startFrame, heardFrame, surroundings);
    else encoder.read(audio, window.startFrame, endFrame, { ...surroundings, closingFrames: CLOSING_FRAMES });
    const scoresOf = (frame: number): number => encoder.scoresOf(frame);
    const search = forward && tools.lattices.take(block, window, { ...forward, scoresOf }, options);
    if (search && !this.rescores) return tools.lattices.settling(search, options);

    return (old, newId) => {
      const searched = search?.({ ...old, ...old.lattice }, newId);
      encoder.finish();
      const openFrame = Math.max(window.startFrame, window.settledFrame);
      options.phones?.keep(
        openFrame,
        tools.arena.heap.floats(encoder.scoresOf(openFrame), (endFrame - openFrame) * CLASS_COUNT),
      );
      const lattice = searched && {
        graph: searched.utterance.graph,
        posteriorScale: searched.utterance.posteriorScale,
      };
      const request = { block, lattice, context: context.wordsBefore(window.startFrame), language: options.language };
      const graph = rescoreBlock(rescorer, old, request, tools.clock, newId);
      const settled = { endFrame, heardFrame, words: timedWords(new BestPaths(graph).steps) };
      const next = slideAfterSettling(window, settled, tools.clock, options.settings, LEAD_IN_FRAMES);
      // Once the window has moved on, the utterance's own words lead into it.
      if (!endsUtterance && next.startFrame > window.startFrame) context.clear();
      // Its scores are log-probabilities already.
      const utterance = { graph, posteriorScale: 1, lattice, window: next };
      return { utterance, substitutes: searched?.substitutes ?? new Map() };
    };
  }

  endUtterance(before: OpenUtterance, after: OpenUtterance, block: Block, words: readonly Word[]): number {
    const isWritten = this.rescores && words.length > 0;
    const { rescorer } = this.decoder;
    const endLogOdds = isWritten ? rescorer.sentenceEndLogOdds(words, this.options.language) : UNWRITTEN_END_LOG_ODDS;
    const needsContext = this.rescores && !this.options.phones && !block.vocabulary?.isRestricted;
    if (!needsContext || after === before) this.context.clear();
    else this.keepContext(before.window.startFrame, after, block, endLogOdds);
    return endLogOdds;
  }

  settle(block: Block): void {
    this.context.settleSentence(block);
  }

  private get rescores(): boolean {
    return this.options.settings.lastPass === 'all';
  }

  /** An utterance that was only noise leaves the context as it was. */
  private keepContext(windowFrame: number, { graph }: OpenUtterance, block: Block, endLogOdds: number): void {
    const { context } = this;
    const words = new BestPaths(graph).steps.filter((step) => isWord(step) && step.startFrame >= windowFrame);
    if (words.length === 0 && !block.isCarriedOver) return;
    const ending = { block: block.index, endLogOdds, cutFrame: block.isCarriedOver ? block.endFrame : undefined };
    context.keep([...context.wordsBefore(windowFrame), ...words.map(toDecodedWord)], this.decoder.encoder, ending);
  }
}

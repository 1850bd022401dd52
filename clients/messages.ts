/**
 * The messages of `/v1/stream`. One schema gives each its type, its validation and its serialiser.
 * Code that runs in a client imports only types from here, and so needs no dependency.
 */
import { type Static, Type } from '@sinclair/typebox';

/** Who said a word or an utterance. */
const Voice = Type.Object({
  /** With `speakers`: 0, 1, 2 in the order in which they first speak, after any known ones. Each channel has its own. */
  speaker: Type.Optional(Type.Integer()),
  /** With `multichannel`, counted from 0. */
  channel: Type.Optional(Type.Integer()),
});
export type Voice = Static<typeof Voice>;

/** Times are seconds from the start of the session's audio. */
const Word = Type.Object({
  /** As spoken: lower case, numbers spelled out. */
  word: Type.String(),
  /** The written form, where it differs. */
  written: Type.Optional(Type.String()),
  start: Type.Number(),
  end: Type.Number(),
  confidence: Type.Number(),
  ...Voice.properties,
});
export type Word = Static<typeof Word>;

const GraphNode = Type.Object({ id: Type.Integer(), time: Type.Number() });
export type GraphNode = Static<typeof GraphNode>;

const GraphArc = Type.Object({
  id: Type.Integer(),
  from: Type.Integer(),
  to: Type.Integer(),
  /** Null for silence and noise. */
  // A union would make the serialiser validate every arc to pick a branch.
  word: Type.Unsafe<string | null>({ type: ['string', 'null'] }),
  logProb: Type.Number(),
  /** The probability of the paths through it. */
  posterior: Type.Number({ minimum: 0, maximum: 1 }),
});
export type GraphArc = Static<typeof GraphArc>;

const ReadyMessage = Type.Object({
  type: Type.Literal('ready'),
  session: Type.String(),
  quality: Type.Optional(Type.Unsafe<'best' | 'balanced' | 'fast'>(Type.String())),
  /** What the stream listens for: a code, several with commas between them, or `auto`. */
  language: Type.Optional(Type.String()),
  /** How many files it takes in `speaker` messages. A server that does not say would take their bytes for audio. */
  maxKnownSpeakers: Type.Optional(Type.Integer()),
});

const TranscriptMessage = Type.Object({
  type: Type.Literal('transcript'),
  seq: Type.Integer(),
  /** Keep this many words of the session's transcript, drop the rest and append `words`. */
  keep: Type.Integer(),
  words: Type.Array(Word),
  /** The first `stable` words never change again. */
  stable: Type.Integer(),
});
export type TranscriptMessage = Static<typeof TranscriptMessage>;

const GraphMessage = Type.Object({
  type: Type.Literal('graph'),
  seq: Type.Integer(),
  utterance: Type.Integer(),
  block: Type.Integer(),
  startNode: Type.Integer(),
  endNode: Type.Integer(),
  removedArcs: Type.Array(Type.Integer()),
  addedNodes: Type.Array(GraphNode),
  redirected: Type.Array(Type.Object({ from: Type.Integer(), to: Type.Integer() })),
  removedNodes: Type.Array(Type.Integer()),
  addedArcs: Type.Array(GraphArc),
});
export type GraphMessage = Static<typeof GraphMessage>;

const BlockMessage = Type.Object({
  type: Type.Literal('block'),
  index: Type.Integer(),
  channel: Voice.properties.channel,
  audioEnd: Type.Number(),
  /** From the arrival of the block's last sample to the sending of its diffs. */
  latencyMs: Type.Number(),
  queueMs: Type.Number(),
  forwardMs: Type.Number(),
  backwardMs: Type.Number(),
});

const Utterance = Type.Object({
  index: Type.Integer(),
  ...Voice.properties,
  /** Its code in ISO 639-1, unless the model does not record its language. */
  language: Type.Optional(Type.String()),
  text: Type.String(),
  words: Type.Array(Word),
});
export type Utterance = Static<typeof Utterance>;

const UtteranceMessage = Type.Object({
  type: Type.Literal('utterance'),
  ...Utterance.properties,
  /** With `turns`: that the turn is over, if half a second of silence follows these words. */
  turnProbability: Type.Optional(Type.Number()),
  /** Other hypotheses, likeliest first. */
  alternatives: Type.Array(Type.Object({ text: Type.String(), confidence: Type.Number(), words: Type.Array(Word) })),
});
export type UtteranceMessage = Static<typeof UtteranceMessage>;

/** With `turns`: the speaker has finished. It has the words of all utterances since the last turn. */
const TurnMessage = Type.Object({
  type: Type.Literal('turn'),
  ...Utterance.properties,
  reason: Type.Unsafe<'likely' | 'timeout' | 'speaker' | 'length' | 'end'>(Type.String()),
  /** That the turn was over at `time`, by its words and the silence. */
  probability: Type.Number(),
  time: Type.Number(),
});
export type TurnMessage = Static<typeof TurnMessage>;

/** With `speakers` and `mend`, before `done`: all utterances again, with the speakers that the whole recording gives. */
const MendedMessage = Type.Object({ type: Type.Literal('mended'), utterances: Type.Array(Utterance) });
export type MendedMessage = Static<typeof MendedMessage>;

/** Answers a `configure` that names `boost`, `phrases`, `grammar` or `pronunciations`. */
const VocabularyMessage = Type.Object({
  type: Type.Literal('vocabulary'),
  /** The words that neither the dictionary nor `pronunciations` has. */
  guessed: Type.Array(Type.Object({ word: Type.String(), phones: Type.String() })),
  /** The entries that are left out. */
  rejected: Type.Array(Type.Object({ text: Type.String(), reason: Type.String() })),
});
export type VocabularyMessage = Static<typeof VocabularyMessage>;

export type WarningCode =
  | 'unknown_parameter'
  | 'invalid_message'
  | 'invalid_setting'
  | 'after_end'
  | 'truncated_audio'
  | 'damaged_audio'
  | 'encoding_ignored'
  | 'suspect_encoding'
  | 'suspect_sample_rate'
  | 'channels_cancel'
  | 'foreign_speech'
  | 'overloaded';

/** The stream goes on. */
const WarningMessage = Type.Object({
  type: Type.Literal('warning'),
  code: Type.Unsafe<WarningCode>(Type.String()),
  message: Type.String(),
});
export type WarningMessage = Static<typeof WarningMessage>;

export type ErrorCode =
  | 'invalid_option'
  | 'unsupported_audio'
  | 'invalid_audio'
  | 'over_capacity'
  | 'limit_exceeded'
  | 'slow_reader'
  | 'idle_timeout'
  | 'shutting_down'
  | 'internal_error';

/** The last message of a stream that failed. */
const ErrorMessage = Type.Object({
  type: Type.Literal('error'),
  code: Type.Unsafe<ErrorCode>(Type.String()),
  message: Type.String(),
  /** Whether the same stream may succeed on a new connection. */
  retryable: Type.Boolean(),
});

const DoneMessage = Type.Object({ type: Type.Literal('done') });

export const SERVER_SCHEMAS = {
  ready: ReadyMessage,
  transcript: TranscriptMessage,
  graph: GraphMessage,
  block: BlockMessage,
  utterance: UtteranceMessage,
  turn: TurnMessage,
  mended: MendedMessage,
  vocabulary: VocabularyMessage,
  warning: WarningMessage,
  error: ErrorMessage,
  pong: Type.Object({ type: Type.Literal('pong') }),
  done: DoneMessage,
};
export type ServerMessage = Static<(typeof SERVER_SCHEMAS)[keyof typeof SERVER_SCHEMAS]>;

const NO_OTHER_FIELDS = { additionalProperties: false };

const WeightedPhrase = Type.Object({ phrase: Type.String(), weight: Type.Optional(Type.Number()) }, NO_OTHER_FIELDS);

/** A key that is left out stays as it was, and an empty value clears it. */
const Vocabulary = Type.Object({
  /** Words and phrases that become likelier. The usual weight is 1. */
  boost: Type.Optional(Type.Array(Type.Union([Type.String(), WeightedPhrase]))),
  /** Recognise only these. Other speech is the word `[unk]`. */
  phrases: Type.Optional(Type.Array(Type.String())),
  /** The same, in JSGF. */
  grammar: Type.Optional(Type.String()),
  /** For each word its phones, such as "W IH N", or a list of such. */
  pronunciations: Type.Optional(Type.Record(Type.String(), Type.Union([Type.String(), Type.Array(Type.String())]))),
});
export type Vocabulary = Static<typeof Vocabulary>;

const ConfigureMessage = Type.Object(
  {
    type: Type.Literal('configure'),
    pauseMs: Type.Optional(Type.Integer()),
    blockMs: Type.Optional(Type.Integer()),
    fullOverlapMs: Type.Optional(Type.Integer()),
    partialOverlapMs: Type.Optional(Type.Integer()),
    maxUtteranceMs: Type.Optional(Type.Integer()),
    alternatives: Type.Optional(Type.Integer()),
    /** With `turns`: the probability at which a pause ends one, and the silence that does so in any case. */
    turnThreshold: Type.Optional(Type.Number()),
    maxTurnWaitMs: Type.Optional(Type.Integer()),
    /** A tag such as `de` or `pt-BR`, several with commas between them, or `auto`. Another one ends the utterance. */
    language: Type.Optional(Type.String()),
    ...Vocabulary.properties,
  },
  NO_OTHER_FIELDS,
);

/** Before the first audio: the next `bytes` of the binary frames are a file with the voice of the next speaker. */
const SpeakerMessage = Type.Object(
  {
    type: Type.Literal('speaker'),
    bytes: Type.Integer({ minimum: 0 }),
    /** They are instead cut from the raw audio of the stream that this one goes on with, and may be too few to tell. */
    fromStream: Type.Optional(Type.Boolean()),
    /** With that and `multichannel`: whose speaker it is. */
    channel: Type.Optional(Type.Integer()),
  },
  NO_OTHER_FIELDS,
);
export type SpeakerMessage = Static<typeof SpeakerMessage>;

export const CLIENT_SCHEMAS = {
  configure: ConfigureMessage,
  speaker: SpeakerMessage,
  /** Is answered as soon as it has been read. Browsers hide the WebSocket protocol's own pings. */
  ping: Type.Object({ type: Type.Literal('ping') }),
  flush: Type.Object({ type: Type.Literal('flush') }),
  end: Type.Object({ type: Type.Literal('end') }),
};
export type ClientMessage = Static<(typeof CLIENT_SCHEMAS)[keyof typeof CLIENT_SCHEMAS]>;

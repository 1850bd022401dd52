import { CapacityError } from '../../cluster-runtime/errors.js';
import type { Session } from '../../cluster-runtime/session/session.js';
import type { Settings } from '../../engine/controller/settings.js';
import type { SampledVoice } from '../../engine/speakers/given-voices.js';
import { namesVocabulary, type VocabularyReport, type VocabularyRequest } from '../../engine/vocabulary/request.js';
import { DcBlocker } from '../audio/dc-blocker.js';
import { type Planes, planeOf } from '../audio/decoder.js';
import { EchoRemover } from '../audio/echo/echo-remover.js';
import { StreamError } from '../contract/errors.js';
import { MAX_SEPARATE_CHANNELS } from '../contract/limits.js';

export type SessionOptions = Partial<Settings & VocabularyRequest>;

export interface ChannelHost {
  readonly sampleRate: number;
  /** Throws a `CapacityError` unless the stream may have so many more sessions. */
  admit(sessionCount: number): void;
  open(channel: number, options: SessionOptions): Session;
  /** Is shown what each session is given. */
  hear(channel: number, samples: Float32Array): void;
}

/** A stream's sessions: one, or with `multichannel` one for each channel. They all have the same options. */
export class Channels {
  readonly sessions: Session[] = [];
  /** Of the speakers who are known in every channel. */
  readonly voices: SampledVoice[] = [];
  private readonly dcBlockers: DcBlocker[] = [];
  private echoRemover?: EchoRemover;
  private hasAudio = false;

  /** Where only a header can tell the `count`, give 1. */
  constructor(
    private readonly host: ChannelHost,
    private options: SessionOptions,
    count: number,
  ) {
    this.growTo(count);
  }

  /** Throws a `SettingsError`, and then changes nothing. Write nothing until this has settled. */
  async configure(changes: SessionOptions): Promise<VocabularyReport | undefined> {
    const [report] = await Promise.all(this.sessions.map((session) => configureSession(session, changes)));
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    this.options = { ...this.options, ...Object.fromEntries(given) };
    return report;
  }

  /** See `Session.giveVoice`. */
  giveVoice(voice: SampledVoice): void {
    this.voices.push(voice);
    for (const session of this.sessions) session.giveVoice({ voice });
  }

  /** Call it before each write that has more planes than there are sessions. */
  async widen(count: number): Promise<void> {
    if (this.hasAudio) {
      const cause = `The recording changes from ${this.sessions.length} to ${count} channels on the way.`;
      throw new StreamError('unsupported_audio', `${cause} Leave multichannel out, or convert it to WAV.`);
    }
    const added = this.growTo(count);
    await Promise.all(added.map((session) => configureSession(session, this.options)));
    for (const session of added) for (const voice of this.voices) session.giveVoice({ voice });
  }

  /** Keeps the arrays. False asks to wait for `drained`. */
  write(planes: Planes): boolean {
    const { dcBlockers, host } = this;
    this.hasAudio = true;
    if (dcBlockers.length > 1) this.echoRemover ??= new EchoRemover(dcBlockers.length, host.sampleRate);
    const centred = dcBlockers.map((dcBlocker, channel) => dcBlocker.filter(planeOf(planes, channel)));
    return this.pass(this.echoRemover?.write(centred) ?? centred);
  }

  /** Of one channel. */
  finalize(channel: number): void {
    this.passHeldAudio();
    this.sessions[channel]?.finalize();
  }

  drained(): Promise<unknown> {
    return Promise.all(this.sessions.map((session) => session.drained()));
  }

  caughtUp(): Promise<unknown> {
    return Promise.all(this.sessions.map((session) => session.caughtUp()));
  }

  tellAll(command: 'finalize' | 'flush' | 'expectEnd' | 'end' | 'close'): void {
    if (command !== 'expectEnd' && command !== 'close') this.passHeldAudio();
    for (const session of this.sessions) session[command]();
  }

  private pass(planes: readonly Float32Array[]): boolean {
    for (const [channel, samples] of planes.entries()) this.host.hear(channel, samples);
    const answers = planes.map((samples, channel) => samples.length === 0 || this.sessions[channel].write(samples));
    return !answers.includes(false);
  }

  private passHeldAudio(): void {
    this.pass(this.echoRemover?.flush() ?? []);
  }

  /** Returns the new sessions. */
  private growTo(count: number): Session[] {
    const { host, sessions } = this;
    if (count > MAX_SEPARATE_CHANNELS) {
      const cause = `The audio has ${count} channels, and multichannel takes ${MAX_SEPARATE_CHANNELS} at most.`;
      throw new StreamError('limit_exceeded', `${cause} Choose one with channel, or leave multichannel out.`);
    }
    const oldCount = sessions.length;
    try {
      host.admit(count - oldCount);
      while (sessions.length < count) {
        sessions.push(host.open(sessions.length, this.options));
        this.dcBlockers.push(new DcBlocker(host.sampleRate));
      }
    } catch (error) {
      this.tellAll('close');
      if (count === 1 || !(error instanceof CapacityError)) throw error;
      throw new CapacityError(`Each of the ${count} channels takes a session. ${error.message}`);
    }
    return sessions.slice(oldCount);
  }
}

async function configureSession(session: Session, changes: SessionOptions): Promise<VocabularyReport | undefined> {
  if (namesVocabulary(changes)) return session.configureVocabulary(changes);
  if (changes.language !== undefined) {
    const report = await session.configureVocabulary(changes);
    // The new language may lack the letters of some entries.
    return report.rejected.length > 0 ? report : undefined;
  }
  session.configure(changes);
  return undefined;
}

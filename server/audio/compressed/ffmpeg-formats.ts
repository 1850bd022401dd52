/** All that ffmpeg may be asked to read, and what its complaints mean. */
import { quote, StreamError } from '../../contract/errors.js';
import { type FfmpegFormat, READABLE_FORMATS, tooDamaged, unsupported } from '../decoder.js';

/** How far ffmpeg may read, and hold back, to find the tracks. */
interface Probe {
  readonly bytes: number;
  readonly microseconds: number;
}

const NO_PROBE: Probe = { bytes: 32, microseconds: 1 };
/** For what may come live. */
const SHORT_PROBE: Probe = { bytes: 2 ** 23, microseconds: 1e6 };
/** For what shows a track only with its first packet. */
const LONG_PROBE: Probe = { bytes: 2 ** 25, microseconds: 30e6 };

/** Without any offset, ffmpeg counts MPEG's times from the start of the sound, and not from that of the picture. */
const KEEP_LEAD_IN = '-itsoffset 0.000001';

interface Format {
  /** ffmpeg's name for it. */
  readonly demuxer: string;
  readonly what?: string;
  readonly probe?: Probe;
  readonly options?: readonly string[];
}

/** Of these, only MOV can refer to another file, and that is turned off. */
const FORMATS: Record<FfmpegFormat, Format> = {
  MP4: { demuxer: 'mov', what: 'MP4, M4A or MOV', options: ['-enable_drefs 0'] },
  Matroska: { demuxer: 'matroska', what: 'Matroska with a codec such as AAC' },
  WAV: { demuxer: 'wav', what: 'a WAV with a codec such as ADPCM or GSM' },
  AAC: { demuxer: 'aac' },
  AMR: { demuxer: 'amr' },
  AIFF: { demuxer: 'aiff' },
  CAF: { demuxer: 'caf' },
  WMA: { demuxer: 'asf' },
  'Sun AU': { demuxer: 'au' },
  Wave64: { demuxer: 'w64' },
  'NIST SPHERE': { demuxer: 'nistsphere' },
  'MPEG-TS': { demuxer: 'mpegts', probe: SHORT_PROBE, options: [KEEP_LEAD_IN] },
  MPG: { demuxer: 'mpeg', probe: LONG_PROBE, options: [KEEP_LEAD_IN] },
  FLV: { demuxer: 'flv', probe: SHORT_PROBE },
};

const WIDE_PCM = ['s16', 's24', 's32', 's64', 'u16', 'u24', 'u32', 'f32', 'f64'].flatMap((kind) => [
  `${kind}le`,
  `${kind}be`,
]);
const CODECS = [
  ...['s8', 'u8', 'alaw', 'mulaw', ...WIDE_PCM].map((kind) => `pcm_${kind}`),
  ...'adpcm_ms adpcm_ima_wav adpcm_ima_qt adpcm_yamaha g722 g726 g726le gsm gsm_ms amrnb amrwb'.split(' '),
  ...'aac alac opus flac mp3float mp2 mp2float ac3 eac3 wmav1 wmav2 wmapro wmalossless wmavoice'.split(' '),
  ...'aac_latm dca truehd pcm_bluray pcm_dvd s302m nellymoser adpcm_swf speex libspeex'.split(' '),
];

/**
 * ffmpeg may open its standard input, or else the `file`, as this one format, and nothing else. It gives the sound back
 * as floats in Matroska, a packet to a cluster, because that keeps each packet's time.
 */
export function argumentsFor(format: FfmpegFormat, soundTrack: number, file?: string): string[] {
  const { demuxer, probe = NO_PROBE, options = [] } = FORMATS[format];
  const protocol = file ? 'file' : 'pipe';
  const words = (...parts: string[]): string[] => parts.flatMap((part) => part.split(' '));
  return [
    ...words(
      `-nostdin -loglevel error -threads 1 -probesize ${probe.bytes} -analyzeduration ${probe.microseconds}`,
      `-protocol_whitelist ${protocol} -format_whitelist ${demuxer} -codec_whitelist ${CODECS} -f ${demuxer}`,
      ...options,
    ),
    ...['-i', `${protocol}:${file ?? 0}`],
    ...words(
      `-map 0:a:${soundTrack} -map_metadata -1 -map_chapters -1 -filter_threads 1 -codec:a pcm_f32le`,
      '-flush_packets 1 -cluster_size_limit 1 -live 1 -f matroska pipe:1',
    ),
  ];
}

/** `fate` completes "ffmpeg". */
export function lostFfmpeg(fate: string): StreamError {
  return new StreamError('internal_error', `ffmpeg, which was decoding the audio, ${fate}. Try again.`);
}

export function missingFfmpeg(format: FfmpegFormat, cause: unknown): StreamError {
  const fault = `The audio is ${FORMATS[format].what ?? format}, which is decoded by ffmpeg, and the server cannot run that.`;
  const cure = "Put ffmpeg on the server's PATH, or send plain WAV, FLAC, MP3, Ogg or WebM.";
  return new StreamError('unsupported_audio', `${fault} ${cure}`, { cause });
}

/** Why ffmpeg gave no audio at all. */
export function explain(format: FfmpegFormat, log: string): StreamError {
  if (log.includes('matches no streams'))
    return unsupported(`${format} video with no sound`, 'Record it with a microphone.');
  // A refused video codec is in the log too, but comes before that of the sound.
  const codec = [...log.matchAll(/Codec \((\w+)\) not on whitelist/g)].at(-1)?.[1];
  if (codec && log.includes('Error while opening decoder'))
    return unsupported(`${format} with the codec ${quote(codec)}`);
  if (/no decoder found|Decoder .* not found/i.test(log)) return unsupported(`${format} with an unknown codec`);
  if (format === 'MP4') return tooDamaged(format, new Error(log));
  // The other formats have many variants, and no index that would show which of the two it is.
  const fault = `The audio is ${format} that ffmpeg cannot decode: it is damaged, or of a kind that is not supported.`;
  return new StreamError('unsupported_audio', `${fault} Convert it to ${READABLE_FORMATS}.`, { cause: new Error(log) });
}

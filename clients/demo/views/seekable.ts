/**
 * MP3 and bare AAC have no index, so browsers guess at a time's place, and at the length, from the bit rate.
 * The same frames in an MP4 have an exact one. Decoding them instead would take a gigabyte an hour.
 */
import {
  ADTS,
  BufferSource,
  BufferTarget,
  EncodedAudioPacketSource,
  EncodedPacket,
  EncodedPacketSink,
  Input,
  MP3,
  Mp4OutputFormat,
  Output,
} from 'mediabunny';

/** So many are repacked between two chances for the page to draw. */
const FRAMES_PER_TASK = 2000;
const MP3_HEADER_BYTES = 4;

async function hasBareFrames(recording: Blob): Promise<boolean> {
  const start = new Uint8Array(await recording.slice(0, 3).arrayBuffer());
  const isMarked = (start[0] === 0xff && start[1] >= 0xe0) || String.fromCharCode(...start) === 'ID3';
  return isMarked || recording.type === 'audio/mpeg';
}

/** The server counts the bytes between a damaged MP3's frames as silence, at the mean bit rate so far. */
async function* withSilenceForJunk(frames: AsyncIterable<EncodedPacket>): AsyncGenerator<EncodedPacket> {
  let [firstByte, endByte, count] = [0, 0, 0];
  for await (const frame of frames) {
    const { data } = frame;
    if (count === 0) firstByte = data.byteOffset;
    const lostCount = count && Math.round(((data.byteOffset - endByte) * count) / (endByte - firstByte));
    for (let lost = 0; lost < lostCount; lost++) {
      yield new EncodedPacket(data.slice().fill(0, MP3_HEADER_BYTES), 'key', frame.timestamp, frame.duration);
    }
    yield frame;
    count += 1 + lostCount;
    endByte = data.byteOffset + data.length;
  }
}

async function repack(recording: Blob, isDamaged: boolean, signal: AbortSignal): Promise<Blob> {
  const input = new Input({ formats: [MP3, ADTS], source: new BufferSource(await recording.arrayBuffer()) });
  const [track] = await input.getAudioTracks();
  const [codec, decoderConfig] = await Promise.all([track.getCodec(), track.getDecoderConfig()]);
  if (!codec || !decoderConfig) return recording;
  const source = new EncodedAudioPacketSource(codec);
  const output = new Output({ format: new Mp4OutputFormat({ fastStart: false }), target: new BufferTarget() });
  output.addAudioTrack(source);
  await output.start();
  const frames = new EncodedPacketSink(track).packets();
  let count = 0;
  for await (const frame of isDamaged && codec === 'mp3' ? withSilenceForJunk(frames) : frames) {
    await source.add(frame.clone({ timestamp: count * frame.duration }), { decoderConfig });
    if (++count % FRAMES_PER_TASK === 0) await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  }
  await output.finalize();
  return new Blob([output.target.buffer as ArrayBuffer], { type: 'audio/mp4' });
}

/** The recording in a form in which a browser finds any time exactly. What cannot be repacked is left as it is. */
export async function seekable(recording: Blob, isDamaged: boolean, signal: AbortSignal): Promise<Blob> {
  try {
    return (await hasBareFrames(recording)) ? await repack(recording, isDamaged, signal) : recording;
  } catch {
    return recording;
  }
}

/**
 * Transcribes the calls that Twilio Media Streams sends here, and posts each utterance to a webhook of yours.
 * Nothing but audio can go back on Twilio's socket. Put a proxy with TLS in front, and answer a call with:
 *
 *   <Response>
 *     <Start>
 *       <Stream url="wss://HOST/" track="both_tracks"><Parameter name="secret" value="SECRET"/></Stream>
 *     </Start>
 *     <Dial>NUMBER</Dial>
 *   </Response>
 *
 * <Start> moves on at once, and a call ends when no verb is left. So <Dial>, or another verb that lasts, must follow.
 */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { connect, type SpeechStream } from 'backpass/client';
import { type WebSocket, WebSocketServer } from 'ws';

const { BACKPASS_URL = 'ws://127.0.0.1:8080', BACKPASS_API_KEY, PORT = '8090', SECRET, WEBHOOK_URL } = process.env;
if (!SECRET) throw new Error('Set SECRET to the value of the parameter "secret" in your TwiML.');

/** Twilio's first two messages come at once. */
const START_WITHIN_MS = 5000;

type TwilioMessage =
  | { event: 'start'; start: { callSid: string; customParameters?: { secret?: string } } }
  | { event: 'media'; media: { track: string; payload: string } }
  | { event: 'connected' | 'dtmf' | 'mark' | 'stop' };

function isSecret(text = ''): boolean {
  const digestOf = (value = ''): Buffer => createHash('sha256').update(value).digest();
  return timingSafeEqual(digestOf(text), digestOf(SECRET));
}

async function deliver(utterance: object): Promise<void> {
  const body = JSON.stringify(utterance);
  if (!WEBHOOK_URL) return console.log(body);
  const { status } = await fetch(WEBHOOK_URL, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  if (status >= 300) throw new Error(`The webhook answered ${status}.`);
}

function openTrack(callSid: string, track: string): SpeechStream {
  const stream = connect(BACKPASS_URL, { encoding: 'mulaw', sampleRate: 8000, pace: 'live', apiKey: BACKPASS_API_KEY });
  stream.on('utterance', ({ text, words }) =>
    deliver({ callSid, track, start: words[0].start, text }).catch(console.error),
  );
  stream.on('error', console.error);
  return stream;
}

function bridge(socket: WebSocket): void {
  /** The two sides of a call share the socket, and need a stream each. */
  const tracks = new Map<string, SpeechStream>();
  const refuse = (): void => socket.close(1008);
  const deadline = setTimeout(refuse, START_WITHIN_MS);
  let callSid: string | undefined;

  function receive(message: TwilioMessage): void {
    if (message.event === 'start') {
      if (!isSecret(message.start.customParameters?.secret)) throw new Error('A call has the wrong secret.');
      clearTimeout(deadline);
      callSid = message.start.callSid;
    } else if (message.event === 'media' && callSid) {
      const { track, payload } = message.media;
      if (!tracks.has(track)) tracks.set(track, openTrack(callSid, track));
      tracks.get(track)?.send(Buffer.from(payload, 'base64'));
    } else if (message.event === 'stop') socket.close();
  }

  socket.on('message', (data) => {
    try {
      receive(JSON.parse(String(data)));
    } catch (error) {
      console.error(error);
      refuse();
    }
  });
  socket.on('error', console.error).on('close', () => {
    for (const stream of tracks.values()) stream.end();
  });
}

const server = new WebSocketServer({ host: '127.0.0.1', port: Number(PORT), maxPayload: 65_536 });
server.on('connection', bridge);
server.on('listening', () => console.error(`Listening on ws://127.0.0.1:${(server.address() as AddressInfo).port}`));

import { WebSocket } from 'ws';

const ANSWER_MS = 10_000;

/** What a bad client sends, and the code of the warning or error that it should get. */
const NUISANCES: readonly { query?: string; frame: string | Uint8Array; code: string }[] = [
  { frame: Buffer.alloc(100_000, 'not audio'), code: 'unsupported_audio' },
  { frame: Buffer.from('RIFF\0\0\0\0WAVEfmt \x02\0\0\0\0\0'), code: 'invalid_audio' },
  { frame: Buffer.concat([Buffer.from('OggS'), Buffer.alloc(100_000, 7)]), code: 'invalid_audio' },
  { query: '?encoding=f32le', frame: Buffer.alloc(64_000, 0xff), code: 'damaged_audio' },
  { query: '?encoding=s16le&sampleRate=7', frame: '', code: 'invalid_option' },
  { frame: '['.repeat(100_000), code: 'invalid_message' },
  {
    frame: JSON.stringify({ type: 'configure', grammar: `public <a> = ${'('.repeat(1000)}` }),
    code: 'invalid_setting',
  },
];

/** Sends one piece of bad input, and vanishes. Resolves to whether the answer was the fitting one. */
export function misbehave(url: URL, index: number): Promise<boolean> {
  const { query = '', frame, code } = NUISANCES[index % NUISANCES.length];
  const socket = new WebSocket(url.href + query);
  const timer = setTimeout(() => socket.terminate(), ANSWER_MS);
  return new Promise<boolean>((resolve) => {
    socket.on('open', () => socket.send(frame));
    socket.on('message', (data) => JSON.parse(String(data)).code === code && resolve(true));
    for (const event of ['close', 'error']) socket.on(event, () => resolve(false));
  }).finally(() => {
    clearTimeout(timer);
    socket.terminate();
  });
}

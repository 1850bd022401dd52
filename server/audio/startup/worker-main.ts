import { parentPort } from 'node:worker_threads';
import { DecoderHost } from '../thread/decoder-host.js';

// The codec libraries print each damaged packet, which would let a client flood the log. The stream gets a warning.
console.error = () => {};

const host = new DecoderHost((reply, transfer) => parentPort?.postMessage(reply, transfer));
parentPort?.on('message', (request) => host.handle(request));

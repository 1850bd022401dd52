import type { Socket, SocketListener, Upgrade } from '../../transports/transport.js';
import { type Endpoint, upgradeOrRefuse } from '../endpoint.js';
import { answerUpload } from '../uploads/recognise.js';
import { DeepgramConnection } from './connection.js';
import { FluxConnection } from './flux/connection.js';
import { readFluxQuery } from './flux/query.js';
import { transcribeRecording } from './prerecorded.js';
import { readListenQuery } from './query.js';
import { refuse } from './refusal.js';

function withRequestId(accept: (socket: Socket, requestId: string) => SocketListener): Upgrade {
  const requestId = crypto.randomUUID();
  return { headers: { 'dg-request-id': requestId }, accept: (socket) => accept(socket, requestId) };
}

export const deepgramEndpoint: Endpoint = {
  refuse,
  upgrade: (url, backend) =>
    upgradeOrRefuse(backend, 'deepgram', refuse, () => {
      const query = readListenQuery(url.searchParams, backend.service.model);
      backend.service.checkRoom(query.options);
      return withRequestId((socket, requestId) => new DeepgramConnection(socket, backend, query, requestId));
    }),
  post: (request, backend) => answerUpload(backend, refuse, () => transcribeRecording(request, backend)),
};

export const fluxEndpoint: Endpoint = {
  refuse,
  upgrade: (url, backend) =>
    upgradeOrRefuse(backend, 'flux', refuse, () => {
      const query = readFluxQuery(url.searchParams, backend.service.model);
      backend.service.checkRoom(query.options);
      return withRequestId((socket, requestId) => new FluxConnection(socket, backend, query, requestId));
    }),
};

import type { ModelFacts, StreamOptions } from '../../recognition/service.js';
import type { Socket, SocketListener } from '../../transports/transport.js';
import { type Backend, type Endpoint, upgradeOrRefuse } from '../endpoint.js';
import { answerUpload } from '../uploads/recognise.js';
import { DeepgramConnection } from './connection.js';
import { FluxConnection } from './flux/connection.js';
import { readFluxQuery } from './flux/query.js';
import { transcribeRecording } from './prerecorded.js';
import { readListenQuery } from './query.js';
import { refuse } from './refusal.js';

function upgradeTo<Query extends { readonly options: StreamOptions }>(
  protocol: 'deepgram' | 'flux',
  readQuery: (query: URLSearchParams, model: ModelFacts) => Query,
  Connection: new (socket: Socket, backend: Backend, query: Query, requestId: string) => SocketListener,
): Endpoint['upgrade'] {
  return (url, backend) =>
    upgradeOrRefuse(backend, protocol, refuse, () => {
      const query = readQuery(url.searchParams, backend.service.model);
      backend.service.checkRoom(query.options);
      const requestId = crypto.randomUUID();
      return {
        headers: { 'dg-request-id': requestId },
        accept: (socket) => new Connection(socket, backend, query, requestId),
      };
    });
}

export const deepgramEndpoint: Endpoint = {
  refuse,
  upgrade: upgradeTo('deepgram', readListenQuery, DeepgramConnection),
  post: (request, backend) => answerUpload(backend, refuse, () => transcribeRecording(request, backend)),
};

export const fluxEndpoint: Endpoint = { refuse, upgrade: upgradeTo('flux', readFluxQuery, FluxConnection) };

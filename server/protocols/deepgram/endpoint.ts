import { StreamError } from '../../contract/errors.js';
import { type Endpoint, logFailure } from '../endpoint.js';
import { answerUpload } from '../uploads/recognise.js';
import { DeepgramConnection } from './connection.js';
import { transcribeRecording } from './prerecorded.js';
import { readListenQuery } from './query.js';
import { refuse } from './refusal.js';

export const deepgramEndpoint: Endpoint = {
  refuse,
  upgrade(url, backend) {
    try {
      const query = readListenQuery(url.searchParams, backend.service.model);
      backend.service.checkRoom(query.options);
      const requestId = crypto.randomUUID();
      return {
        headers: { 'dg-request-id': requestId },
        accept: (socket) => new DeepgramConnection(socket, backend, query, requestId),
      };
    } catch (error) {
      if (!(error instanceof StreamError)) throw error;
      if (!error.retryable) return refuse(400, error.message);
      logFailure(backend, { protocol: 'deepgram' }, error);
      // Pipecat retries no 4xx, not even 429.
      return refuse(503, error.message);
    }
  },
  post: (request, backend) => answerUpload(backend, refuse, () => transcribeRecording(request, backend)),
};

import { StreamError } from '../../contract/errors.js';
import type { Endpoint } from '../endpoint.js';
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
      const requestId = crypto.randomUUID();
      return {
        headers: { 'dg-request-id': requestId },
        accept: (socket) => new DeepgramConnection(socket, backend, query, requestId),
      };
    } catch (error) {
      if (error instanceof StreamError) return refuse(400, error.message);
      throw error;
    }
  },
  post: (request, backend) => answerUpload(backend, refuse, () => transcribeRecording(request, backend)),
};

import { quote, StreamError } from '../../../contract/errors.js';
import { type Endpoint, upgradeOrRefuse } from '../../endpoint.js';
import { refuse } from '../errors.js';
import { RealtimeConnection } from './connection.js';
import { firstSession, optionsOf } from './session.js';

export const realtimeEndpoint: Endpoint = {
  refuse,
  upgrade: ({ searchParams }, backend) =>
    upgradeOrRefuse(backend, 'realtime', refuse, () => {
      const intent = searchParams.get('intent') ?? 'transcription';
      if (intent !== 'transcription') {
        throw new StreamError('invalid_option', `intent must be transcription, not ${quote(intent)}.`);
      }
      const session = firstSession(searchParams.get('model') ?? backend.service.model.name);
      backend.service.checkRoom(optionsOf(session));
      return { accept: (socket) => new RealtimeConnection(socket, backend, session) };
    }),
};

/** OpenAI and Deepgram both have these paths, and no field in common, so one answer serves the clients of either. */
import type { ModelFacts } from '../recognition/service.js';
import { MODEL_UUID } from './deepgram/model.js';
import type { Endpoint } from './endpoint.js';
import { refuse } from './openai/errors.js';

function forOpenAi(id: string): object {
  return { id, object: 'model', created: 0, owned_by: 'backpass' };
}

function forDeepgram({ name, languages: codes }: ModelFacts): object {
  const languages = codes.length > 0 ? codes : undefined;
  const abilities = { batch: true, streaming: true, formatted_output: true };
  return { name, canonical_name: name, architecture: 'backpass', uuid: MODEL_UUID, languages, ...abilities };
}

/** Clients ask for the list to check their key, or to offer a choice. */
const list: Endpoint = {
  refuse,
  get: ({ service: { model } }) =>
    Response.json({ object: 'list', data: [forOpenAi(model.name)], stt: [forDeepgram(model)], tts: [] }),
};

/** A request may name any model, so any id is found: a client may look its own up before it uses it. */
function entry(encodedId: string): Endpoint {
  return {
    refuse,
    get({ service: { model } }) {
      try {
        return Response.json({ ...forOpenAi(decodeURIComponent(encodedId)), ...forDeepgram(model) });
      } catch {
        return refuse(400, "The model's id has a % that stands for no character.");
      }
    },
  };
}

export function modelsEndpointAt(route: string): Endpoint | undefined {
  const match = /^\/v1\/models(?:\/(.+))?$/.exec(route);
  if (!match) return undefined;
  return match[1] ? entry(match[1]) : list;
}

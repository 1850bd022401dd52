import type { Backend, Endpoint } from '../endpoint.js';
import { readBody } from '../uploads/body.js';
import { answerUpload, type Recognised, recogniseUpload, withWarnings } from '../uploads/recognise.js';
import { refuse } from './errors.js';
import { streamEvents } from './events.js';
import { readForm } from './form.js';
import { FORMATS, warningCodesOf } from './formats.js';
import { boundaryOf, parseForm } from './multipart.js';

async function transcribe(request: Request, backend: Backend): Promise<Response> {
  const boundary = boundaryOf(request);
  const { bytes: body, release } = await readBody(request);
  try {
    const form = readForm(parseForm(body, boundary), backend.service.model);
    const upload = { protocol: 'openai', bytes: form.file, options: form.options };
    const recognise: Parameters<typeof streamEvents>[0] = (observe, signal): Promise<Recognised> =>
      recogniseUpload({ ...upload, signal }, backend, observe).finally(release);
    if (form.isStreamed) return await streamEvents(recognise, form, request.signal);
    const transcription = { ...(await recognise(() => {}, request.signal)), ...form };
    return withWarnings(FORMATS[form.format].answer(transcription), warningCodesOf(transcription));
  } catch (error) {
    release();
    throw error;
  }
}

export const openAiEndpoint: Endpoint = {
  refuse,
  post: (request, backend) => answerUpload(backend, refuse, () => transcribe(request, backend)),
};

import { nameSamples, quote } from '../../contract/errors.js';
import { MAX_FIELDS_BYTES, MAX_REFERENCES_BYTES, MAX_UPLOAD_BYTES } from '../../contract/limits.js';
import type { Backend, Endpoint } from '../endpoint.js';
import { Body, UploadError } from '../uploads/body.js';
import { KeptRecording } from '../uploads/kept-recording.js';
import { answerUpload, type Recognised, recogniseUpload, withWarnings } from '../uploads/recognise.js';
import { refuse } from './errors.js';
import { streamEvents } from './events.js';
import { readForm } from './form.js';
import { FORMATS, warningCodesOf } from './formats.js';
import { readReferences } from './known-speakers.js';
import { boundaryOf, parseForm } from './multipart.js';

const NO_FILE = 'The field "file" is missing, empty or not a file. Attach the recording there.';

/** The recording is kept until the form has ended, as a field that steers its recognition may follow it. */
async function transcribe(request: Request, backend: Backend): Promise<Response> {
  const boundary = boundaryOf(request);
  const body = new Body(request, MAX_UPLOAD_BYTES + MAX_FIELDS_BYTES + MAX_REFERENCES_BYTES);
  const audio = new KeptRecording(body);
  try {
    const fields = await parseForm(body, boundary, audio).finally(() => body.close());
    if (audio.length === 0) throw new UploadError(400, NO_FILE);
    const form = readForm(fields, backend.service.model);
    const knownSpeakers = await readReferences(fields.texts, form.speakerNames);
    const upload = { protocol: 'openai', audio, options: { ...form.options, knownSpeakers } };
    const recognise: Parameters<typeof streamEvents>[0] = (observe, signal): Promise<Recognised> =>
      recogniseUpload({ ...upload, signal }, backend, observe)
        .catch((error) => Promise.reject(nameSamples(error, form.speakerNames.map(quote)) ?? error))
        .finally(() => audio.discard());
    if (form.isStreamed) return await streamEvents(recognise, form, request.signal);
    const transcription = { ...(await recognise(() => {}, request.signal)), ...form };
    return withWarnings(FORMATS[form.format].answer(transcription), warningCodesOf(transcription));
  } catch (error) {
    await audio.discard();
    throw error;
  }
}

export const openAiEndpoint: Endpoint = {
  refuse,
  post: (request, backend) => answerUpload(backend, refuse, () => transcribe(request, backend)),
};

import { quote } from '../../contract/errors.js';
import type { StreamOptions } from '../../recognition/service.js';
import { parseObject } from '../json-object.js';
import { nearestPauseMs, readChoice, readCount } from '../query.js';
import { UploadError } from '../uploads/body.js';
import type { Form } from './multipart.js';

/** OpenAI's defaults, for settings that our VAD lacks. */
const FIXED = { threshold: 0.5, prefix_padding_ms: 300 };

/** Audio is always divided by voice activity, which is `auto`. An object comes as JSON, or as a field for each key. */
export function readChunking(texts: Form['texts']): Pick<StreamOptions, 'pauseMs'> {
  const [whole = 'auto'] = texts('chunking_strategy');
  const { object, fault } = parseObject(/^"?(auto|server_vad)"?$/.test(whole) ? '{}' : whole);
  if (fault) throw new UploadError(400, `chunking_strategy must be auto or an object, not ${quote(whole)}.`);
  const setting = (key: string): string | undefined => {
    const value = texts(`chunking_strategy[${key}]`)[0] ?? object[key] ?? undefined;
    return typeof value === 'string' ? value : JSON.stringify(value);
  };
  readChoice('The type of chunking_strategy', setting('type') ?? 'auto', ['server_vad', 'auto']);
  for (const [key, value] of Object.entries(FIXED)) {
    if (Number(setting(key) ?? value) === value) continue;
    throw new UploadError(400, `The ${key} of chunking_strategy is not supported. Leave it out.`);
  }
  const silence = setting('silence_duration_ms');
  return silence === undefined ? {} : { pauseMs: nearestPauseMs(readCount('silence_duration_ms', silence)) };
}

/** What a client is told of those of a session's events that are no messages themselves. */
import type { ServerMessage } from '../../clients/messages.js';
import { isMultilingual, type LanguageFacts } from '../../cluster-runtime/model-facts.js';
import type { SessionEvent } from '../../cluster-runtime/session/events.js';

function roundMs(durationMs: number): number {
  return Math.round(durationMs * 100) / 100;
}

export function blockMessage(
  event: Extract<SessionEvent, { type: 'block' }>,
): Extract<ServerMessage, { type: 'block' }> {
  const { arrivedAt, forwardMs, backwardMs, ...place } = event;
  const latencyMs = performance.now() - arrivedAt;
  return {
    ...place,
    latencyMs: roundMs(latencyMs),
    queueMs: roundMs(Math.max(0, latencyMs - forwardMs - backwardMs)),
    forwardMs: roundMs(forwardMs),
    backwardMs: roundMs(backwardMs),
  };
}

export function foreignSpeechWarning(model: LanguageFacts): string {
  const language = model.isEnglish ? 'English' : "the model's language";
  const cause = `The speech is not in ${language}, or is too unclear, so its words are likely wrong.`;
  if (!model.isEnglish) return cause;
  if (isMultilingual(model)) return `${cause} Give its language, or auto.`;
  return `${cause} For another language, start Backpass with --language and its code or auto, which selects --model parakeet.`;
}

/** Deepgram's own where it has one, and otherwise the status's name. */
const ERROR_CODES: Record<number, string> = {
  401: 'INVALID_AUTH',
  403: 'INSUFFICIENT_PERMISSIONS',
  405: 'METHOD_NOT_ALLOWED',
  408: 'REQUEST_TIMEOUT',
  413: 'PAYLOAD_TOO_LARGE',
  422: 'ASR_UNPROCESSABLE_ENTITY',
  426: 'UPGRADE_REQUIRED',
  429: 'TOO_MANY_REQUESTS',
  500: 'INTERNAL_SERVER_ERROR',
  503: 'SERVICE_UNAVAILABLE',
  507: 'INSUFFICIENT_STORAGE',
};

export function refuse(usualStatus: number, message: string, code?: string): Response {
  const status = code === 'incomplete_upload' ? 422 : usualStatus;
  const requestId = crypto.randomUUID();
  // The message may quote the client, and a header holds only printable ASCII.
  const headers = { 'dg-request-id': requestId, 'dg-error': message.replace(/[^ -~]/g, '?') };
  const body = { err_code: ERROR_CODES[status] ?? 'Bad Request', err_msg: message, request_id: requestId };
  return Response.json(body, { status, headers });
}

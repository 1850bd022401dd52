export function refuse(status: number, message: string): Response {
  const requestId = crypto.randomUUID();
  // The message may quote the client, and a header holds only printable ASCII.
  const headers = { 'dg-request-id': requestId, 'dg-error': message.replace(/[^ -~]/g, '?') };
  const body = { err_code: status === 401 ? 'INVALID_AUTH' : 'Bad Request', err_msg: message, request_id: requestId };
  return Response.json(body, { status, headers });
}

export function errorBody(status: number, message: string, code?: string): object {
  const type = status >= 500 ? 'server_error' : 'invalid_request_error';
  return { error: { message, type, param: null, code: code ?? (status === 401 ? 'invalid_api_key' : null) } };
}

export function refuse(status: number, message: string, code?: string): Response {
  return Response.json(errorBody(status, message, code), { status });
}

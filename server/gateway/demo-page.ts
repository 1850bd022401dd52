import { readPackageFile } from '../transports/package-file.js';

const PUBLIC_FILES = ['icon.svg', 'page.css', 'notices.css', 'takes.css', 'views.css', 'sample.flac'];

/** By route. No path is ever made from a request. */
const FILES = new Map<string, string>([
  ['/', 'clients/demo/public/index.html'],
  ['/assets/demo/main.js', 'dist/clients/demo/bundle.js'],
  ...PUBLIC_FILES.map((name) => [`/assets/${name}`, `clients/demo/public/${name}`] as const),
]);

const CONTENT_TYPES: Record<string, string> = {
  html: 'text/html; charset=utf-8',
  css: 'text/css; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  svg: 'image/svg+xml',
  flac: 'audio/flac',
};

const POLICY = [
  "default-src 'none'",
  // The client library loads its audio worklet from a blob.
  "script-src 'self' blob:",
  "style-src 'self'",
  "img-src 'self'",
  'media-src blob:',
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Answers a request for the demo page or one of its files, and no other. */
export async function demoPage(route: string): Promise<Response | undefined> {
  const path = FILES.get(route);
  if (!path) return undefined;
  const headers = {
    'content-type': CONTENT_TYPES[path.slice(path.lastIndexOf('.') + 1)],
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-cache',
  };
  return new Response(await readPackageFile(path), { headers });
}

import { expect, it } from 'vitest';
import { keyedServer } from '../server/support/shared-server.js';

// The page needs no key.
const server = await keyedServer();

const page = new URL('/', server.url.replace('ws', 'http')).href;

it('serves the page and all that it refers to, under a strict policy', async () => {
  const urls = new Set([page, `${page}assets/sample.flac`]);
  for (const url of urls) {
    const response = await fetch(url);
    expect([url, response.status]).toEqual([url, 200]);
    expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none';(?!.*(unsafe|\*|https?:))/);
    for (const [path] of (await response.text()).matchAll(/(?<=(?:src|href)="|from ')[^'"]+/g)) {
      expect(path).toMatch(/^(assets|\.\.?)\//);
      urls.add(new URL(path, url).href);
    }
  }
  expect(urls).toContain(`${page}assets/demo/main.js`);
});

it.each([
  ['GET', 'assets/messages.js', 404],
  ['GET', 'assets/..%2f..%2fpackage.json', 404],
  ['HEAD', '', 200],
  ['POST', '', 405],
])('answers %s /%s with %i', async (method, path, status) => {
  expect((await fetch(page + path, { method })).status).toBe(status);
});

import { hash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { HttpError } from '../../../controller/http-error.ts'
import { matchesEtag } from '../../../http/etag.ts'
import type { Host } from '../../../pipeline/feature.ts'
import type { RequestEvent } from '../../../pipeline/request-event.ts'
import { documentServer } from '../serve.ts'
import { forViewer } from './for-viewer.ts'

/** The build fills this folder. From the source, too, this leads there. */
const ASSETS = new URL('../../../../dist/viewer/', import.meta.url)

const TYPES = new Map([
  ['swagger-ui-bundle.js', 'text/javascript'],
  ['swagger-ui-bundle.js.LICENSE.txt', 'text/plain'],
  ['swagger-ui.css', 'text/css'],
  ['viewer.js', 'text/javascript'],
  ['viewer.css', 'text/css'],
])

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)

/** Its links are relative, so it works under any prefix, even one that a proxy takes off. */
function page(title: string, folder: string): Response {
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${folder}swagger-ui.css">
<link rel="stylesheet" href="${folder}viewer.css">
<div id="viewer"></div>
<noscript>This page needs JavaScript. The same facts are in <a href="${folder}../openapi.json">openapi.json</a>.</noscript>
<script src="${folder}swagger-ui-bundle.js"></script>
<script src="${folder}viewer.js"></script>
</html>
`
  const headers = { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY }
  return new Response(html, { headers })
}

async function readAsset(name: string) {
  const plain = await readFile(new URL(name, ASSETS))
  return { plain, zipped: await promisify(gzip)(plain), etag: `"${hash('sha256', plain).slice(0, 24)}"` }
}

const assets = new Map<string, ReturnType<typeof readAsset>>()

async function asset(event: RequestEvent, name: string): Promise<Response> {
  const type = TYPES.get(name)
  if (!type) throw new HttpError(404, 'The documentation has no such file.')
  const reading = assets.get(name) ?? readAsset(name)
  assets.set(name, reading)
  const { plain, zipped, etag } = await reading.catch((error) => {
    assets.delete(name)
    throw error
  })
  const caching = { etag: `W/${etag}`, 'cache-control': 'no-cache', vary: 'Accept-Encoding' }
  if (matchesEtag(event.header('if-none-match') ?? '', etag)) {
    return new Response(null, { status: 304, headers: caching })
  }
  const headers = { ...caching, 'content-type': `${type}; charset=utf-8` }
  const takesGzip = /\bgzip\b(?! ?; ?q=0(?![.\d]*[1-9]))/i.test(event.header('accept-encoding') ?? '')
  return takesGzip
    ? new Response(zipped, { headers: { ...headers, 'content-encoding': 'gzip' } })
    : new Response(plain, { headers })
}

const serveViewerDocument = documentServer(forViewer)

/** Answers `/_docs`, and the files below it. */
export async function serveDocs(host: Host, event: RequestEvent): Promise<void> {
  const [, , file] = event.route.path.split('/')
  if (file === 'viewer.json') await serveViewerDocument(host, event)
  else if (file) event.setResponse(await asset(event, file))
  else event.setResponse(page(host.model.name, file === undefined ? '_docs/' : ''))
}

import { once } from 'node:events'
import { request } from 'node:http'
import { text } from 'node:stream/consumers'
import { listen } from 'kairos-rest/node'
import { afterAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { folder, kairos, serve } from '../support/command.ts'

const resources = { things: { fields: { name: '?string' } } }
const FILE = 'database: memory\nresources: { things: { fields: { name: string } } }\n'

const servers = []
afterAll(() => Promise.all(servers.map((server) => server.close())))

/** `fetch` would not send a `Host` of our choosing. */
async function send(url, method, path, headers, body) {
  const outgoing = request(url + path, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
  })
  const [incoming] = await once(outgoing.end(body), 'response')
  const answer = await text(incoming)
  return answer.includes('"code"') ? JSON.parse(answer).code : incoming.statusCode
}

async function start(more) {
  const started = await startApi({ resources, ...more })
  const server = await listen(started.api, { port: 0 })
  servers.push(server)
  return {
    ...started,
    url: server.url,
    read: (headers, path = '/things') => send(server.url, 'GET', path, headers),
    write: (headers, path = '/things', body = '{}') => send(server.url, 'POST', path, headers, body),
  }
}

const FOREIGN = [
  { host: 'shop.example' },
  { host: 'localhost.shop.example' },
  { host: '127.0.0.1.shop.example:3000' },
  { host: 'notlocalhost' },
  { host: '192.0.2.1' },
  { forwarded: 'for=192.0.2.1' },
  { 'x-forwarded-for': '127.0.0.1' },
  { 'X-Forwarded-Proto': 'https' },
  { 'x-forwarded-anything': '' },
]

describe('without auth', async () => {
  const { api, url, read, write, get } = await start({ trustProxy: true, methodOverride: true })
  api.off('process_*', 'authenticate').off('process_*', 'authorize')

  test.each(['localhost', 'LOCALHOST:3000', 'app.localhost', '127.0.0.1:80', '[::1]:3000'])(
    'the host %s is answered',
    async (host) => expect(await read({ host })).toBe(200),
  )

  test.each(FOREIGN)('%j is refused on every path', async (headers) => {
    for (const path of ['/things', '/', '/_health', '/_metrics', '/_docs', '/openapi.json', '/nothing']) {
      expect(await read(headers, path), path).toBe('local_only')
    }
    expect(await write(headers)).toBe('local_only')
  })

  test.each([
    { origin: 'https://shop.example' },
    { origin: 'http://localhost:1' },
    { origin: 'null' },
    { origin: 'https://shop.example', 'content-type': 'text/plain' },
    { origin: 'https://shop.example', 'x-http-method-override': 'DELETE' },
    { origin: 'http://localhost:1', 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ])('a write with %j is refused', async (headers) => {
    expect(await write(headers)).toBe('origin_not_allowed')
    const batch = JSON.stringify([{ method: 'POST', path: '/things', body: {} }])
    if (!headers['x-http-method-override'])
      expect(await write(headers, '/_batch', batch)).toBe('origin_not_allowed')
    expect((await get('/things')).body.data).toEqual([])
  })

  test('a page of another origin cannot read an answer either', async () => {
    const { headers } = await get('/things', { origin: 'https://shop.example' })
    expect(headers).not.toHaveProperty('access-control-allow-origin')
  })

  test('a page of its own, and a program, may write', async () => {
    expect([await write({ origin: url }), await write({})]).toEqual([201, 201])
  })

  test('a mounted handler leaves the host and the proxies to whoever mounts it', async () => {
    expect((await get('/things', { host: 'shop.example', 'x-forwarded-for': '192.0.2.1' })).status).toBe(200)
  })
})

test('cors lets the pages of an origin write, and lifts nothing else', async () => {
  const { write } = await start({ cors: 'https://shop.example' })
  const origin = 'https://shop.example'
  expect(await write({ origin, 'sec-fetch-site': 'cross-site' })).toBe(201)
  expect(await write({ origin: `${origin}.example` })).toBe('origin_not_allowed')
  expect(await write({ origin, host: 'shop.example' })).toBe('local_only')
})

test('auth: none answers any host and proxy, but still no foreign page', async () => {
  const { read, write } = await start({ auth: 'none' })
  for (const headers of FOREIGN) expect(await read(headers)).toBe(200)
  expect(await write({ origin: 'https://shop.example' })).toBe('origin_not_allowed')
})

describe('kairos serve without auth', () => {
  const cwd = folder({ 'kairos.yaml': FILE })

  test('will not listen beyond loopback, and says the way on', async () => {
    const { code, stderr } = await kairos(['serve', '--host', '0.0.0.0', '--port', '0'], { cwd })
    expect([code, stderr]).toEqual([2, expect.stringContaining('auth: none')])
  })

  test('answers only what is local', async () => {
    const { url, stop } = await serve([], { cwd })
    const answers = [{}, ...FOREIGN].map((headers) => send(url, 'GET', '/things', headers))
    expect(await Promise.all(answers)).toEqual([200, ...FOREIGN.map(() => 'local_only')])
    await stop()
  })
})

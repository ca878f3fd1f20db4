import { once } from 'node:events'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { before } from 'kairos-rest'
import { createHandler } from 'kairos-rest/node'
import { expect, onTestFinished, test } from 'vitest'
import { clientOf, startApi } from '../support/api.ts'
import { expectProblem } from './support.ts'

const globals = [Request, Response]
const library = {
  resources: {
    shelves: { fields: { name: '?string' } },
    books: { fields: { title: 'string', serial: '?bigint' }, links: { shelves: 'shelves' } },
  },
}

async function fastify(setUp) {
  const app = Fastify()
  setUp(app)
  await app.ready()
  return app.routing
}

async function hosted(mount, options) {
  const { api, logger } = await startApi(library, 'memory', options)
  api.resource('books').verb('PURGE', () => ({ purged: true }))
  const server = createServer(await mount(api))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const origin = `http://127.0.0.1:${server.address().port}`
  return { logger, origin, ...clientOf(fetch, origin) }
}

const prefix = '/v1/api'
const withPrefix = (api) => createHandler(api, { prefix })

test.each([
  ['node:http', withPrefix],
  ['node:http, with the prefix of createApi', createHandler, { prefix }],
  ['Express', (api) => express().use(prefix, createHandler(api))],
  ['Express, with the prefix repeated', (api) => express().use(prefix, withPrefix(api))],
  ['Express, with only the option', (api) => express().use(withPrefix(api))],
  ['Express, in a router', (api) => express().use('/v1', express.Router().use('/api', createHandler(api)))],
  ['Express, with half as the option', (api) => express().use('/v1', createHandler(api, { prefix: 'api/' }))],
  ['Express, as a route', (api) => express().all('/:version/api{/*rest}', createHandler(api))],
  ['Express, behind its JSON parser', (api) => express().use(express.json()).use(prefix, createHandler(api))],
  [
    'Express, behind its raw parser',
    (api) =>
      express()
        .use(express.raw({ type: '*/*' }))
        .use(prefix, createHandler(api)),
  ],
  ['Fastify', (api) => fastify((app) => app.register(createHandler(api), { prefix }))],
  ['Fastify, with the prefix repeated', (api) => fastify((app) => app.register(withPrefix(api), { prefix }))],
  ['Fastify, with only the option', (api) => fastify((app) => app.register(withPrefix(api)))],
  [
    'Fastify, from a hook',
    (api) => {
      const handler = withPrefix(api)
      return fastify((app) =>
        app.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done)),
      )
    },
  ],
  [
    'Hono',
    (api) => getRequestListener(new Hono().mount(prefix, api.fetch).fetch, { overrideGlobalObjects: false }),
  ],
])('the API works under a prefix in %s', async (_name, mount, options) => {
  const { get, post, patch, send } = await hosted(mount, options)
  const { headers } = await post(`${prefix}/books`, { title: 'Émile' })
  expect(headers.location).toBe(`${prefix}/books/1`)
  expect((await post(`${prefix}/books`, 'title: Emma', { 'content-type': 'application/yaml' })).status).toBe(
    201,
  )
  expect(
    (await patch(headers.location, { serial: '7' }, { 'content-type': 'application/merge-patch+json' })).body,
  ).toEqual({ id: 1, title: 'Émile', serial: '7' })
  const [, next] = /^<(.+)>/.exec((await get(`${prefix}/books?limit=1`)).headers.link)
  expect((await get(next)).body.data).toMatchObject([{ title: 'Emma' }])

  const link = `<${(await post(`${prefix}/shelves`, {})).headers.location}>; rel="shelves"`
  for (const [method, count] of [
    ['LINK', 1],
    ['UNLINK', 0],
  ]) {
    expect((await send(method, headers.location, undefined, { link })).status).toBe(204)
    expect((await get(`${headers.location}/shelves`)).body.data).toHaveLength(count)
  }
  expect((await send('PURGE', headers.location)).body).toEqual({ purged: true })
  expect((await send('HEAD', headers.location)).status).toBe(200)
  expect((await get(prefix)).body.resources.books).toBe(`${prefix}/books`)
  expect((await get(`${prefix}/openapi.json`)).body.servers).toMatchObject([{ url: prefix }])
  expectProblem(await get(`${prefix}/nothing`), 404)
  expect((await get('/books')).status).toBe(404)
  expect([Request, Response]).toEqual(globals)
})

test('a resource may be named like the prefix', async () => {
  const { post } = await hosted((api) => express().use('/books', createHandler(api, { prefix: '/books' })))
  expect((await post('/books/books', { title: 'Emma' })).headers.location).toBe('/books/books/1')
})

test('leaves other paths, and the question of who may call, to the host', async () => {
  const { get } = await hosted((api) =>
    express()
      .use(withPrefix(api))
      .get('/v1/apiary', (_request, response) => response.json('bees')),
  )
  expect((await get('/v1/apiary')).body).toBe('bees')
  expect((await get(`${prefix}/books`, { 'x-forwarded-for': '192.0.2.1' })).status).toBe(200)
})

test('behind express.json(), takes an unpacked body and refuses a number that was rounded', async () => {
  const { post } = await hosted((api) => express().use(express.json(), createHandler(api)))
  expect((await post('/books', gzipSync('{"title":"Emma"}'), { 'content-encoding': 'gzip' })).status).toBe(
    201,
  )
  expectProblem(await post('/books', '{"title":"a","serial":9007199254740993}'), 400, /as a string/)
})

test.each([
  ['text/csv; charset=iso-8859-1', Buffer.from('title\nCafé', 'latin1')],
  ['text/csv; charset="utf-16le"; delimiter=semicolon', Buffer.from('title;serial\nCafé;1', 'utf16le')],
  [
    'application/xml; charset=iso-8859-1',
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><book><title>Café</title></book>', 'latin1'),
  ],
  ['application/json; charset=utf-16le', Buffer.from('{"title":"Café"}', 'utf16le')],
])('a body in %s is decoded once, whichever parser of Express has read it', async (type, body) => {
  for (const parsers of [
    [],
    [express.raw({ type: '*/*' })],
    [express.json(), express.text({ type: '*/*' })],
  ]) {
    const { post, get } = await hosted((api) => express().use(...parsers, createHandler(api)))
    expect((await post('/books', body, { 'content-type': type })).status).toBe(201)
    expect((await get('/books/1')).body.title).toBe('Café')
  }
})

const hostHeaders = { vary: 'Origin, accept', link: '</app.css>; rel=preload', 'set-cookie': 'host=1' }
test.each([
  [
    'Express',
    (api) =>
      express().use((_request, response, next) => response.set(hostHeaders) && next(), withPrefix(api)),
  ],
  [
    'Fastify',
    (api) =>
      fastify((app) => {
        app.addHook('onRequest', async (_request, reply) => void reply.headers(hostHeaders))
        app.register(withPrefix(api))
      }),
  ],
])('the Vary, Link and Set-Cookie that %s has set are sent with those of the API', async (_name, mount) => {
  const { get, post, origin } = await hosted((api) => {
    api.resource('books').action('login', () => new Response('', { headers: { 'set-cookie': 'api=1' } }))
    return mount(api)
  })
  await post(`${prefix}/books`, [{ title: 'Emma' }, { title: 'Émile' }])
  const page = await get(`${prefix}/books?limit=1`)
  expect(page.body.data).toHaveLength(1)
  expect(page.headers.link).toMatch(/rel="next", <\/app\.css>; rel=preload$/)
  const refused = await post(`${prefix}/books`, { title: 'a'.repeat(9_000_000) })
  for (const { headers } of [page, refused, await get(`${prefix}/nothing`)]) {
    expect(headers.vary.split(', ').filter((name) => /^(origin|accept)$/i.test(name))).toEqual([
      'Origin',
      'Accept',
    ])
  }
  const login = await fetch(`${origin}${prefix}/books/1/login`, { method: 'POST' })
  expect(login.headers.getSetCookie().sort()).toEqual(['api=1', 'host=1'])
})

test("an answer to a user is private, and keeps the host's own Cache-Control", async () => {
  const { get } = await hosted((api) => {
    api.on('process_gets', (event) => void Object.assign(event, { user: { id: 'ada' } }), before('load'))
    const noStore = (_request, response, next) => response.set('cache-control', 'no-store') && next()
    return express().use(noStore, withPrefix(api))
  })
  expect((await get(`${prefix}/books`)).headers['cache-control']).toBe('private, no-store')
})

test('in Fastify, the hooks of the host run, its routes still parse, and the limits are those of the API', async () => {
  const { post } = await hosted((api) =>
    fastify((app) => {
      app.addHook('preHandler', async (request, reply) => {
        reply.header('x-host', 'yes')
        if (request.headers['x-stranger']) await reply.code(403).send()
      })
      app.register(createHandler(api), { prefix }).post('/echo', async ({ body }) => body)
    }),
  )
  expect((await post('/echo', { a: 1 })).body).toEqual({ a: 1 })
  expect((await post(`${prefix}/books`, { title: 'a' }, { 'x-stranger': '1' })).status).toBe(403)
  expect(await post(`${prefix}/books`, { title: 'a'.repeat(2_000_000) })).toMatchObject({
    status: 201,
    headers: { 'x-host': 'yes' },
  })
  expectProblem(await post(`${prefix}/books`, { title: 'a'.repeat(9_000_000) }), 413)
  expectProblem(await post(`${prefix}/books`, '{'), 400)
})

test('is also the handler of a Fastify route, and says so where Fastify has kept the body from it', async () => {
  const { post, logger } = await hosted((api) =>
    fastify((app) => {
      const handler = createHandler(api)
      app.all('/api/*', handler).all('/*', (request, reply) => handler(request.raw, reply.hijack().raw))
    }),
  )
  expect((await post('/api/books', { title: 'Emma' })).headers.location).toBe('/api/books/1')
  expectProblem(await post('/books', { title: 'Emma' }), 500)
  expect(logger.lines.find(({ level }) => level === 'error').message).toMatch(/app\.register/)
})

test('can be given single routes of the API', async () => {
  const { get, post } = await hosted((api) =>
    express().post('/books', createHandler(api)).get(`${prefix}/books/*key`, withPrefix(api)),
  )
  expect((await post('/books', { title: 'Emma' })).status).toBe(201)
  expect((await get(`${prefix}/books/1`)).body.title).toBe('Emma')
})

test("answers Fastify's inject, which has no socket", async () => {
  const { api } = await startApi(library)
  const app = Fastify().register(createHandler(api), { prefix })
  const answer = await app.inject({ method: 'POST', url: `${prefix}/books`, payload: { title: 'Emma' } })
  expect([answer.statusCode, answer.json().title]).toEqual([201, 'Emma'])
})

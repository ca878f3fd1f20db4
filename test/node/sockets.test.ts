import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { listen } from 'kairos-rest/node'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { ask, eventually, expectProblem, head, notes, project, rawClient, serveIn } from './support.ts'

const JSON_TYPE = 'Content-Type: application/json'

async function listenTo(definition, options) {
  const { api } = await startApi(definition)
  const server = await listen(api, { port: 0, ...options })
  onTestFinished(server.close)
  return { api, ...server }
}

describe('the command', () => {
  let server = null
  beforeAll(async () => {
    server = await serveIn(
      project({ ...notes, database: 'sqlite:notes.db', limits: { requestSeconds: 1, bodyBytes: 1000 } }),
    )
    return () => server.stop()
  })

  test.each([
    ['no HTTP', 'hello\r\n\r\n', 400],
    ['an unknown method', head('FETCH /notes'), 400],
    ['no Host', 'GET /notes HTTP/1.1\r\n\r\n', 400],
    ['a malformed Host', 'GET /notes HTTP/1.1\r\nHost: a b\r\n\r\n', 400],
    ['an encoded dot segment', head('GET /notes/%2e%2e'), 400],
    ['two lengths', head('POST /notes', 'Content-Length: 1', 'Content-Length: 2'), 400],
    ['a broken chunk', `${head('POST /notes', JSON_TYPE, 'Transfer-Encoding: chunked')}zz\r\n`, 400],
    ['CONNECT', head('CONNECT localhost:1'), 400],
    ['TRACE', head('TRACE /notes'), 405],
    ['an unknown Expect', head('GET /notes', 'Expect: more'), 417],
    [
      'a body announced as too large',
      head('POST /notes', JSON_TYPE, 'Content-Length: 1001', 'Expect: 100-continue'),
      413,
    ],
    ['a long URL', head(`GET /notes?q=${'a'.repeat(70_000)}`), 414],
    ['huge headers', head('GET /notes', `Cookie: ${'a'.repeat(2_000_000)}`), 431],
    ['a foreign Host', 'GET /notes HTTP/1.1\r\nHost: example.com\r\n\r\n', 403],
    ['Forwarded', head('GET /notes', 'Forwarded: for=192.0.2.1'), 403],
    ['any X-Forwarded header', head('GET /notes', 'X-Forwarded-Whatever: 1'), 403],
  ])('answers %s with a problem', async (_name, text, status) => {
    expectProblem(await ask(server, text), status)
    expect((await server.get('/notes')).status).toBe(200)
  })

  test.each([
    ['HTTP/1.0 without Host', 'GET /_health HTTP/1.0\r\n\r\n'],
    ['an offer to upgrade', head('GET /notes', 'Connection: Upgrade', 'Upgrade: h2c')],
    ['a GET with a body', `${head('GET /notes', 'Content-Length: 2')}{}`],
  ])('serves %s', async (_name, text) => {
    expect((await ask(server, text)).status).toBe(200)
  })

  test('answers a write before it refuses the garbage that follows', async () => {
    const { socket, next } = await rawClient(server)
    socket.write(`${head('POST /notes', JSON_TYPE, 'Content-Length: 12')}{"text":"a"}garbage\r\n\r\n`)
    expect((await next()).status).toBe(201)
    expectProblem(await next(), 400)
  })

  test.each([
    [12, 201],
    [13, 400],
  ])('answers a client that has ended its side after 12 of %d bytes', async (length, status) => {
    const { socket, next, closed } = await rawClient(server)
    socket.end(`${head('POST /notes', JSON_TYPE, `Content-Length: ${length}`)}{"text":"a"}`)
    expect((await next()).status).toBe(status)
    await closed
  })

  test('asks for a body that fits', async () => {
    const { socket, next } = await rawClient(server)
    socket.write(head('POST /notes', JSON_TYPE, 'Content-Length: 12', 'Expect: 100-continue'))
    expect((await next()).status).toBe(100)
    socket.write('{"text":"a"}')
    expect((await next()).status).toBe(201)
  })

  test.each([
    ['of a stated length', (body) => head('POST /notes', JSON_TYPE, `Content-Length: ${body.length}`) + body],
    [
      'in chunks',
      (body) =>
        `${head('POST /notes', JSON_TYPE, 'Transfer-Encoding: chunked')}${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
    ],
  ])('goes on with the same connection after too large a body %s', async (_name, post) => {
    const { socket, next } = await rawClient(server)
    socket.write(post('x'.repeat(3_000_000)) + head('GET /_health'))
    expectProblem(await next(), 413, /bodyBytes/)
    expect((await next()).status).toBe(200)
  })

  test.concurrent.each([
    ['silence', '', ''],
    ['slow headers', 'GET /notes HTTP/1.1\r\nX-Slow: ', 'a'],
    ['a slow body', head('POST /notes', JSON_TYPE, 'Content-Length: 1000'), ' '],
    ['a body that stops', `${head('POST /notes', JSON_TYPE, 'Content-Length: 1000')}{`, ''],
    ['slow chunks', head('POST /notes', JSON_TYPE, 'Transfer-Encoding: chunked'), '1\r\n \r\n'],
  ])('ends %s with a 408', async (_name, opening, drop) => {
    const { socket, next, closed } = await rawClient(server)
    socket.write(opening)
    const dripping = setInterval(() => socket.write(drop), 100)
    expectProblem(await next(), 408, /requestSeconds/)
    await closed
    clearInterval(dripping)
  })
})

describe('listen', () => {
  test('leaves the global classes alone', async () => {
    const before = [Request, Response]
    await fetch(`${(await listenTo(notes)).url}/notes`)
    expect([Request, Response]).toEqual(before)
  })

  test('keeps an API without auth on loopback, and "auth: none" answers through a proxy', async () => {
    await expect(listenTo(notes, { host: '0.0.0.0' })).rejects.toThrow(/only on loopback/)
    const open = await listenTo({ ...notes, auth: 'none' })
    const proxied = 'GET /notes HTTP/1.1\r\nHost: example.com\r\nX-Forwarded-For: 192.0.2.1\r\n\r\n'
    expect((await ask(open, proxied)).status).toBe(200)
  })

  test('close finishes an upload, and waits for no idle or unused connection', async () => {
    const server = await listenTo({ ...notes, limits: { requestSeconds: 600 } })
    const [uploading, idle, unused] = await Promise.all([1, 2, 3].map(() => rawClient(server)))
    uploading.socket.write(`${head('POST /notes', JSON_TYPE, 'Content-Length: 12')}{"text"`)
    idle.socket.write(head('GET /notes'))
    await idle.next()
    const closing = server.close()
    await Promise.all([idle.closed, unused.closed])
    await expect(rawClient(server)).rejects.toThrow(/ECONNREFUSED/)
    uploading.socket.write(':"a"}')
    expect(await uploading.next()).toMatchObject({ status: 201, headers: { connection: 'close' } })
    await closing
  })

  test('close lets a slow reader have the whole of a large answer', async () => {
    const server = await listenTo(notes)
    server.api
      .resource('notes')
      .action('dump', () => ({ text: 'x'.repeat(12_000_000) }), { on: 'collection' })
    let serverSide = null
    const onRequest = ({ socket, response }) => {
      serverSide = { socket, response }
    }
    subscribe('http.server.request.start', onRequest)
    onTestFinished(() => void unsubscribe('http.server.request.start', onRequest))

    const unused = await rawClient(server)
    const { socket, next } = await rawClient(server)
    socket.pause().write(head('POST /notes/dump', 'Content-Length: 0'))
    await eventually(() => expect(serverSide?.response.writableEnded).toBe(true))
    const closing = server.close()
    // Once this one is closed, the server has swept its connections while the answer was still buffered.
    await unused.closed
    expect(serverSide.socket.writableLength).toBeGreaterThan(0)
    socket.resume()
    await closing
    expect((await next()).body.text).toHaveLength(12_000_000)
  })
})

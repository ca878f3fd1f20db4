import { once } from 'node:events'
import { connect } from 'node:net'
import { expect, vi } from 'vitest'
import { clientOf } from '../support/api.ts'
import { folder, serve } from '../support/command.ts'

export const notes = { database: 'memory', resources: { notes: { fields: { text: 'string' } } } }
export const SECRET = 'a-secret-that-is-long-enough-0123456789'

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 25 })

/** A folder with this definition as its API file, and `hooks.js` as its hooks if `files` has one. */
export function project(definition, files = {}) {
  const hooks = Object.keys(files).find((name) => name.startsWith('hooks.'))
  return folder({
    'package.json': '{ "type": "module" }',
    'kairos.yaml': JSON.stringify({ hooks, ...definition }),
    ...files,
  })
}

/** Runs `kairos serve` in a folder, and gives the server with a client and its log so far. */
export async function serveIn(cwd, args = [], env = {}) {
  const server = await serve(args, { cwd, env })
  const log = () =>
    server.output.stderr
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  return { ...server, ...clientOf(fetch, server.url), cwd, log }
}

/** The rows of every page. */
export async function allRows(client, path) {
  const rows = []
  for (let after = ''; ; ) {
    const { body } = await client.get(path + after)
    rows.push(...body.data)
    if (body.next === null) return rows
    after = `&after=${body.next}`
  }
}

/** A bare connection, for what no HTTP client would send. `next()` gives the next whole answer. */
export async function rawClient({ url }) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').setEncoding('latin1')
  let received = ''
  socket.on('data', (text) => {
    received += text
  })
  const closed = new Promise((resolve) => socket.on('error', () => {}).once('close', resolve))
  await once(socket, 'connect')

  function take() {
    const [head, status] = /^HTTP\/1\.1 (\d+).*?\r\n\r\n/s.exec(received) ?? []
    if (!head) return undefined
    const headers = Object.fromEntries(
      [...head.matchAll(/^([\w-]+): (.*)/gm)].map(([, name, value]) => [name.toLowerCase(), value]),
    )
    const end = head.length + Number(headers['content-length'] ?? 0)
    if (received.length < end) return undefined
    const text = received.slice(head.length, end)
    received = received.slice(end)
    return { status: Number(status), headers, body: text ? JSON.parse(text) : undefined }
  }

  async function next() {
    for (;;) {
      const answer = take()
      if (answer) return answer
      if (socket.destroyed) throw new Error('The connection closed with no answer.')
      await Promise.race([once(socket, 'data'), closed])
    }
  }
  return { socket, closed, next }
}

export const head = (line, ...headers) =>
  [`${line} HTTP/1.1`, 'Host: localhost', ...headers, '\r\n'].join('\r\n')

/** One exchange on a connection of its own. */
export async function ask(server, text) {
  const { socket, next } = await rawClient(server)
  socket.write(text)
  return next().finally(() => socket.destroy())
}

export function expectProblem(answer, status, detail = /./) {
  expect(answer).toMatchObject({
    status,
    headers: { 'content-type': 'application/problem+json', 'x-request-id': answer.body?.requestId },
    body: { status, code: expect.any(String), detail: expect.stringMatching(detail) },
  })
}

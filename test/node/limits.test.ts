import { randomUUID } from 'node:crypto'
import { beforeAll, expect, test } from 'vitest'
import { allRows, expectProblem, project, serveIn } from './support.ts'

const MIB = 1024 * 1024
const resources = {
  notes: { fields: { text: '?string', data: '?json' } },
  things: { fields: { id: 'uuid' } },
  folders: { fields: { parentId: '?ref(folders)' } },
  files: { fields: { folderId: 'ref(folders)' } },
}
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const noteOf = (bytes) => `{"text":"${'x'.repeat(bytes - 11)}"}`

let server = null
beforeAll(async () => {
  const cwd = project({ database: 'sqlite:limits.db?synchronous=normal', resources })
  server = await serveIn(cwd, [], { NODE_OPTIONS: '--max-old-space-size=256' })
  return () => server.stop()
})

async function postStream(pieces) {
  const headers = { 'content-type': 'application/json' }
  const response = await fetch(`${server.url}/notes`, {
    method: 'POST',
    headers,
    body: ReadableStream.from(pieces),
    duplex: 'half',
  })
  return {
    status: response.status,
    headers: Object.fromEntries(response.headers),
    body: await response.json(),
  }
}

async function includeFiles(count) {
  const { id } = (await server.post('/folders', {})).body
  for (const part of [1, count - 1])
    await server.post(
      '/files',
      times(part, () => ({ folderId: id })),
    )
  return server.get(`/folders/${id}?include=files`)
}

/** Three levels of aliases, a hundred wide, and a fourth of this width. */
const aliased = (width) =>
  `data:\n  - &a [${times(100, () => 1)}]\n  - &b [${times(100, () => '*a')}]\n  - [${times(width, () => '*b')}]`

test.each([
  ['bodyBytes', 8 * MIB, 413, (size) => server.post('/notes', noteOf(size))],
  [
    'bodyBytes',
    8 * MIB,
    413,
    (size) =>
      postStream(
        noteOf(size)
          .match(/.{1,60000}/g)
          .map((text) => Buffer.from(text)),
      ),
  ],
  [
    'postRows',
    10_000,
    413,
    (count) =>
      server.post(
        '/notes',
        times(count, () => ({})),
      ),
  ],
  [
    'batchRequests',
    100,
    413,
    (count) =>
      server.post(
        '/_batch',
        times(count, () => ({ method: 'POST', path: '/notes', body: {} })),
      ),
  ],
  ['pageRows', 1000, 400, (count) => server.get(`/notes?fields=id&limit=${count}`)],
  [
    'inValues',
    1000,
    400,
    (count) => server.get(`/things?id[in]=${times(count, () => randomUUID()).join('%2C')}`),
  ],
  [
    'includeDepth',
    3,
    400,
    (depth) => server.get(`/folders?include=${times(depth, () => 'parent').join('.')}`),
  ],
  ['includedRows', 10_000, 400, includeFiles],
  [
    'depth',
    100,
    400,
    (depth) => server.post('/notes', `{"data":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`),
  ],
])('%s: %d works, and one more is refused', async (name, limit, status, send) => {
  expect((await send(limit)).status).toBeLessThan(300)
  expectProblem(await send(limit + 1), status, new RegExp(`limits\\.${name}`))
  expect((await server.get('/_health')).status).toBe(200)
})

test('nodes: aliases may expand to nearly five million values, and no further', async () => {
  const post = (width) =>
    server.post('/notes?fields=id', aliased(width), { 'content-type': 'application/yaml' })
  expect((await post(493)).status).toBe(201)
  expectProblem(await post(496), 400, /limits\.nodes/)
  expect((await server.get('/_health')).status).toBe(200)
})

test('a body of twice the heap is refused, and not kept', async () => {
  const piece = Buffer.alloc(MIB, ' ')
  expectProblem(await postStream(times(512, () => piece)), 413)
  expect((await server.get('/_health')).status).toBe(200)
})

test('the next page of a filter by 1,000 uuids does not overflow the headers of a client', async () => {
  const ids = (
    await server.post(
      '/things',
      times(1000, () => ({})),
    )
  ).body.data.map(({ id }) => id)
  expect(await allRows(server, `/things?limit=600&id[in]=${ids}`)).toHaveLength(1000)
})

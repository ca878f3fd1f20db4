import fc from 'fast-check'
import { after, stages } from 'kairos-rest'
import { listen } from 'kairos-rest/node'
import { describe, expect, onTestFinished, test } from 'vitest'
import { clientOf, startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'

const SEED = 20_240_310

const odd = (...texts) => fc.oneof(fc.constantFrom(...texts), fc.string({ unit: 'grapheme', maxLength: 8 }))

/** For each field its type and its values. Two names mean something to JavaScript or to SQL. */
const FIELDS = {
  text: ['?string', odd('', '"', '\\', '\n\t\b\u0001\u007f', '\u2028', 'é😀', '{"a":1}', '007')],
  constructor: ['?int', fc.oneof(fc.integer({ min: -2, max: 2 }), fc.maxSafeInteger())],
  order: ['?bigint', fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String)],
  ratio: ['?float', fc.constantFrom(0, 3, 0.1 + 0.2, -1e-7, 1e21, 1.5e300)],
  price: ['?decimal(20,2)', fc.constantFrom('0', '0.99', '-0.5', 12.5, '123456789012345678.91')],
  active: ['?bool', fc.boolean()],
  moment: ['?datetime', fc.constantFrom('2024-03-10T00:00:00Z', '2024-03-10T01:30:00.50+02:00')],
  blob: ['?bytes', fc.constantFrom('', 'AA==', '/w==')],
  tags: ['?set<string>', fc.uniqueArray(odd('a', '"'), { maxLength: 3 })],
  groupId: ['?ref(groups)', fc.constantFrom(1, 1, 1, 2, 2, 2, 2, 99)],
}
const mapFields = (pick) => Object.fromEntries(Object.entries(FIELDS).map(([name, it]) => [name, pick(it)]))

const definition = {
  resources: {
    groups: { fields: { name: 'string', secret: '?string' }, hidden: ['secret'] },
    // Clients choose the keys, since databases differ in the numbers that a failed write uses up.
    items: { key: 'code', fields: { code: 'int', ...mapFields(([type]) => type) } },
  },
}

const code = fc.integer({ min: 1, max: 40 })
const values = fc.record(
  mapFields(([, value]) => fc.option(value)),
  { requiredKeys: [] },
)
const row = fc.tuple(code, values).map(([code, rest]) => ({ code, ...rest }))
const shape = ['fields=text,price', 'include=group']
const listing = [
  'limit=3',
  'count=true',
  'sort=-price,text',
  'active=true',
  'q=a',
  'groupId[in]=1,2',
  ...shape,
]
const query = (parts) => fc.subarray(parts, { maxLength: 2 }).map((chosen) => `?${chosen.join('&')}`)

const accept = fc.oneof(
  { weight: 3, arbitrary: fc.constant('application/json') },
  fc.constantFrom('application/yaml', 'application/xml', 'text/csv'),
)
const headers = fc.record(
  { accept, 'if-none-match': fc.constantFrom('*', '"other"') },
  { requiredKeys: ['accept'] },
)
const list = query(listing).map((search) => `/items${search}`)
const item = fc.tuple(code, query(shape)).map(([key, search]) => `/items/${key}${search}`)
const request = (method, path, body = fc.constant(undefined)) => fc.record({ method, path, body, headers })

const read = request(
  fc.constantFrom('GET', 'GET', 'HEAD'),
  fc.oneof(list, list, item, fc.constant('/groups')),
)
const write = fc.oneof(
  request(fc.constant('POST'), fc.constant('/items'), fc.oneof(row, fc.array(row, { maxLength: 3 }))),
  request(fc.constantFrom('PUT', 'PATCH'), item, values),
  request(
    fc.constant('DELETE'),
    code.map((key) => `/items/${key}`),
  ),
)

/** All that a client sees of an answer, but for its id and what the socket adds. */
async function ask(client, { method, path, body, headers: sent }) {
  const { status, headers, text } = await client.send(method, path, body, sent)
  const {
    'x-request-id': id,
    date,
    connection,
    'keep-alive': alive,
    'content-length': size,
    ...rest
  } = headers
  return { status, headers: rest, text: text.replace(id, '') }
}

async function start(kind) {
  const app = await startApi(definition, kind)
  await app.post('/groups', [{ name: 'One', secret: 'hush' }, { name: 'Two' }])
  const rows = fc.sample(values, { seed: SEED, numRuns: 20 })
  const stored = rows.map((rest, index) => ({ ...rest, code: index + 1, groupId: 1 + (index % 2) }))
  expect((await app.post('/items', stored)).status).toBe(201)
  return app
}

/** Listeners that change nothing, but leave no row as text, no answer unbuilt, and no list written in bulk. */
function lookAtEverything(api, andThen) {
  for (const priority of Object.keys(stages).map(after)) {
    api.on('process_*', (event) => andThen([event.data, event.getResponse()]), priority)
    api.on('response_*', (event) => andThen(event.getResponse()), priority)
    for (const name of ['on_collection_query_building', 'on_item_query_building', 'on_query_scoping']) {
      api.on(name, (event) => andThen(event.getQuery()), priority)
    }
  }
}

describe.each(stores)('on %s', (kind) => {
  test('answers are the same with listeners that read everything, and with listeners that wait', async () => {
    const [fast, watched, waiting] = [await start(kind), await start(kind), await start(kind)]
    lookAtEverything(watched.api, () => {})
    lookAtEverything(waiting.api, async () => {})
    const statuses = new Set()

    // The databases keep their rows from one request to the next, so a failure cannot be shrunk.
    await fc.assert(
      fc.asyncProperty(fc.oneof(read, write), async (asked) => {
        const [answer, ...plain] = await Promise.all([fast, watched, waiting].map((app) => ask(app, asked)))
        expect(plain).toEqual([answer, answer])
        statuses.add(answer.status)
      }),
      { seed: SEED, numRuns: 250, endOnFailure: true },
    )
    expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 204, 304, 404, 409, 422]))
  })

  test('requests that come together on sockets get the answers that each gets alone', async () => {
    const app = await start(kind)
    const server = await listen(app.api, { port: 0 })
    onTestFinished(() => server.close())
    const overSockets = clientOf(fetch, server.url)

    await fc.assert(
      fc.asyncProperty(fc.array(read, { minLength: 1, maxLength: 80, size: 'max' }), async (reads) => {
        const alone = []
        for (const asked of reads) alone.push(await ask(app, asked))
        expect(await Promise.all(reads.map((asked) => ask(overSockets, asked)))).toEqual(alone)
      }),
      { seed: SEED, numRuns: 4, endOnFailure: true },
    )
  })
})

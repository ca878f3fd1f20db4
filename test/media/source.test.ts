import { createServer } from 'node:http'
import { inspect } from 'node:util'
import { afterAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'

const servers = []
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections()
})

/** A service on loopback. What `answer` gives is sent as JSON; if it gives nothing, it answers by itself. */
async function upstream(answer) {
  const requests = []
  const server = createServer(async (request, response) => {
    requests.push(request)
    const body = await answer(request.url, response)
    if (body !== undefined) response.end(typeof body === 'string' ? body : JSON.stringify(body))
  })
  servers.push(server)
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const paths = () => requests.splice(0).map(({ url }) => url)
  return { origin: `http://127.0.0.1:${server.address().port}`, server, requests, paths }
}

const reply = (response, status, headers, body = []) => response.writeHead(status, headers) && body

const PEOPLE = [
  { id: 1, name: 'Cy', teamId: 1, password: 'x', home: { city: 'Oslo', street: 'x' } },
  { id: 2, name: 'Ada', teamId: 1 },
  { id: 3, name: 'Bo' },
]
function people(url, response) {
  if (url === '/people') {
    const link = '</people?page=9>; title="a, <b>; rel=next"; rel=last, <?page=2>; rel="prefetch Next"'
    return reply(response, 200, { link }, PEOPLE.slice(0, 2))
  }
  if (url === '/people?page=2') return PEOPLE.slice(1)
  return PEOPLE.find(({ id }) => url === `/people/${id}`) ?? reply(response, 404)
}

const apiOver = (source, { limits, ...resource } = {}) =>
  startApi({ limits, resources: { people: { source, fields: { name: 'string' }, ...resource } } })

describe.each(stores)('beside %s', (kind) => {
  test('refs and includes cross to a source and back', async () => {
    const { origin, paths } = await upstream(people)
    const resources = {
      teams: { fields: { name: 'string' } },
      people: { source: `${origin}/people`, fields: { name: 'string', teamId: '?ref(teams)' } },
      notes: { fields: { personId: 'ref(people)' } },
    }
    const client = await startApi({ resources }, kind)
    const { get, post } = client
    await post('/teams', { name: 'Red' })
    expect((await post('/notes', [{ personId: 2 }, { personId: 2 }])).status).toBe(201)
    expect(paths()).toEqual(['/people/2'])
    expect((await post('/notes', { personId: 9 })).body.errors).toMatchObject([{ code: 'missing_ref' }])
    expect((await post('/notes?include=person.team', { personId: 1 })).body.person.team.name).toBe('Red')
    expect((await get('/people/2?include=notes')).body.notes).toHaveLength(2)
    expect((await get('/people/1/notes')).body.data).toHaveLength(1)
    expect((await get('/teams/1?include=people')).body.people.map(({ id }) => id)).toEqual([1, 2])
    expect((await get('/teams/1/people?count=true')).body.total).toBe(2)
    expect((await get('/notes?person.name=Ada')).status).toBe(400)
    expect((await client.delete('/teams/1')).status).toBe(204)
    expect((await post('/people', { name: 'x' })).status).toBe(405)
  })
})

test('a list is joined from its pages, checked, filtered and paged', async () => {
  const { origin, paths } = await upstream(people)
  const { get } = await apiOver(`${origin}/people`, {
    fields: { name: 'string', 'home?': { city: 'string' } },
  })
  const { body } = await get('/people?sort=name&limit=2&count=true')
  expect(body).toMatchObject({ data: [{ name: 'Ada' }, { name: 'Bo' }], total: 3 })
  expect(paths()).toEqual(['/people', '/people?page=2'])
  expect((await get(`/people?sort=name&after=${body.next}`)).body).toEqual({
    data: [{ id: 1, name: 'Cy', home: { city: 'Oslo' } }],
    next: null,
  })
  expect((await get('/people?id=3&name[starts]=b')).body.data).toHaveLength(1)
  expect(paths()).not.toContain('/people/3')
})

test.each([
  ['Django REST framework', (next) => ({ next, previous: null })],
  ['JSON:API', (next) => ({ links: { self: '/people', next } })],
  ['HAL', (next) => ({ _links: next ? { next: { href: next } } : {} })],
  ['OData', (next) => ({ '@odata.nextLink': next ?? undefined })],
  ['Laravel', (next) => ({ next_page_url: next })],
  ['a cursor on every page', (next) => ({ next, next_cursor: 'abc', has_more: next !== null })],
])('a list is joined from pages that are linked in the body, as by %s', async (_, envelope) => {
  const { origin } = await upstream((url) =>
    url === '/people'
      ? { ...envelope(`${origin}/people?page=2`), results: PEOPLE.slice(0, 2) }
      : { ...envelope(null), results: PEOPLE.slice(2) },
  )
  const { get } = await apiOver({ url: `${origin}/people`, rows: '/results' })
  expect((await get('/people?count=true')).body.total).toBe(3)
})

test.each([
  ['a cursor', 200, { next: 'abc' }, /only a part/],
  ['a page number', 200, { meta: { nextPage: 2 } }, /only a part/],
  ['a flag', 200, { has_more: true }, /only a part/],
  ['the status 206', 206, {}, /only a part/],
  ['a link to another origin', 200, { next: 'http://127.0.0.1:1/people' }, /another origin/],
])('a first page with %s is not served as the whole list', async (_name, status, envelope, detail) => {
  const { origin } = await upstream((_, response) =>
    reply(response, status, {}, { ...envelope, results: PEOPLE }),
  )
  const { body } = await (await apiOver({ url: `${origin}/people`, rows: '/results' })).get('/people')
  expect(body).toMatchObject({ status: 502, detail: expect.stringMatching(detail) })
})

test.each([
  ['', 3],
  ['; anchor=""', 3],
  ['; anchor="/people"', 3],
  ['; anchor="/teams"', 2],
  ['; anchor="#first"', 2],
])('a next link with "%s" gives %i rows', async (anchor, total) => {
  const { origin } = await upstream((url, response) =>
    url === '/people'
      ? reply(response, 200, { link: `</more>; rel=next${anchor}` }, PEOPLE.slice(0, 2))
      : reply(response, 206, {}, PEOPLE.slice(2)),
  )
  expect((await (await apiOver(`${origin}/people`)).get('/people?count=true')).body.total).toBe(total)
})

test.each([
  [204, 200, 404],
  [410, 502, 404],
  [206, 502, 502],
])('the status %i is a %i for a list, and a %i for a row', async (status, ofList, ofRow) => {
  const { origin } = await upstream((url, response) =>
    reply(response, status, {}, url === '/people' ? PEOPLE : PEOPLE[0]),
  )
  const { get } = await apiOver(`${origin}/people`)
  const list = await get('/people')
  expect([list.status, list.body.data ?? [], (await get('/people/1')).status]).toEqual([ofList, [], ofRow])
})

test('an item is fetched by its key, within the scope', async () => {
  const { origin, paths } = await upstream(people)
  const { api, get } = await apiOver(`${origin}/people/`)
  api.on('on_query_scoping', (event) => event.getQuery().where.push({ field: 'name', op: 'ne', value: 'Bo' }))
  expect((await get('/people/2')).body).toEqual({ id: 2, name: 'Ada' })
  for (const key of [3, 9, 'abc']) expect((await get(`/people/${key}`)).status).toBe(404)
  expect(paths()).toEqual(['/people/2', '/people/3', '/people/9'])
})

test('rows are found at a pointer, under their columns, with every digit', async () => {
  const row = '{"id":1,"net_worth":0.12345678901234567891,"big":9007199254740993}'
  const { origin } = await upstream((url) => `{"a":{"b":${url === '/' ? `[${row}]` : row}}}`)
  const resource = { fields: { worth: 'decimal', big: 'bigint' }, columns: { worth: 'net_worth' } }
  const { get } = await apiOver({ url: origin, rows: '/a/b' }, resource)
  const expected = { id: 1, worth: '0.12345678901234567891', big: '9007199254740993' }
  expect([(await get('/people')).body.data[0], (await get('/people/1')).body]).toEqual([expected, expected])
})

test('a key is one segment of the path, whatever it holds', async () => {
  const { origin, paths } = await upstream(() => ({ name: 'other' }))
  const { api, get } = await apiOver(`${origin}/v1/people?lang=en`, { key: 'name' })
  for (const key of ['../admin', 'a?b#c', '%2e%2e', '//x\\y']) {
    expect((await get(`/people/${encodeURIComponent(key)}`)).status).toBe(404)
    expect(paths()).toEqual([`/v1/people/${encodeURIComponent(key)}?lang=en`])
  }
  const found = []
  api.on('process_get', async ({ db }) => {
    for (const key of ['..', '.', '']) found.push(await db.resource('people').get(key))
  })
  await get('/people/other')
  expect([found, paths()]).toEqual([[null, null, null], ['/v1/people/other?lang=en']])
})

test('headers and credentials follow a redirect, but never to another origin', async () => {
  const other = await upstream(() => [])
  const { origin, requests } = await upstream((url, response) => {
    if (url === '/moved') return reply(response, 301, { location: '/people' })
    if (url === '/away') return reply(response, 302, { location: other.origin })
    return reply(response, 200, url === '/linked' ? { link: `<${other.origin}>; rel=next` } : {})
  })
  const statusOf = async (path) => {
    const url = origin.replace('//', '//me:p%40ss@') + path
    return (await (await apiOver({ url, headers: { 'X-Key': 'k' } })).get('/people')).status
  }
  expect(await statusOf('/moved')).toBe(200)
  expect(requests[1].headers).toMatchObject({ 'x-key': 'k', authorization: `Basic ${btoa('me:p@ss')}` })
  expect([await statusOf('/away'), await statusOf('/linked'), other.paths()]).toEqual([502, 502, []])
})

const onward = (url) => ({ link: `<${url}x>; rel=next` })
test.each([
  ['an error', 502, /status 500/, (_, response) => reply(response, 500, {}, 'hush')],
  ['a refusal', 502, /status 401/, (_, response) => reply(response, 401)],
  ['a 404 for the list', 502, /status 404/, (_, response) => reply(response, 404)],
  ['a page', 502, /not send JSON/, () => '<p>hush'],
  ['no list', 502, /no list/, () => ({ hush: [] })],
  ['no map', 502, /row 1/, () => ['hush']],
  ['a wrong type', 502, /row 2, in which id does not fit/, () => [PEOPLE[0], { id: 'hush', name: '' }]],
  ['no key', 502, /id is missing/, () => [{ name: '' }]],
  ['deep nesting', 502, /nesting/, () => '['.repeat(200)],
  ['too many rows', 502, /sourceRows/, () => [...PEOPLE, ...PEOPLE]],
  ['too many bytes', 502, /sourceBytes/, (_, response) => void response.write(' '.repeat(2000))],
  ['a broken connection', 502, /broke off/, (_, response) => void response.destroy()],
  [
    'a link to itself',
    502,
    /circle/,
    (url, response) => reply(response, 200, { link: `<${url}>; rel=next` }),
  ],
  ['endless empty pages', 502, /without end/, (url, response) => reply(response, 200, onward(url))],
  ['endless redirects', 502, /too often/, (url, response) => reply(response, 307, { location: `${url}x` })],
  ['silence', 504, /sourceSeconds/, () => undefined],
  ['half an answer', 504, /sourceSeconds/, (_, response) => void response.write('[')],
])('%s is a %i that tells no secret', async (_, status, detail, answer) => {
  const { origin } = await upstream(answer)
  const source = {
    url: `${origin.replace('//', '//hush:hush@')}/people?key=hush`,
    headers: { 'x-key': 'hush' },
  }
  const limits = { sourceRows: 5, sourceBytes: 1000, requestSeconds: status === 504 ? 0.4 : 30 }
  const { get, logger } = await apiOver(source, { limits })
  const { body, text } = await get('/people')
  expect(body).toMatchObject({ status, detail: expect.stringMatching(detail) })
  expect(text + inspect(logger.lines, { depth: null })).not.toContain('hush')
})

test('a source that leads back to the API is asked once', async () => {
  const { origin, paths } = await upstream(async (url) => (await client.get(url)).text)
  const client = await apiOver(`${origin}/people`, { limits: { sourceSeconds: 0.3 } })
  expect((await client.get('/people')).status).toBe(504)
  expect(paths()).toEqual(['/people'])
})

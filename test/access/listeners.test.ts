import { ConfigError, HttpError, stages } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { SECRET, signedIn } from '../support/tokens.ts'

const [ada, bob, admin] = await Promise.all([signedIn('ada'), signedIn('bob'), signedIn('root', 'admin')])

const resources = {
  teams: { fields: { name: 'string' }, access: { read: 'user', create: 'admin' } },
  notes: {
    key: 'slug',
    owner: 'userId',
    hidden: 'pin',
    fields: { slug: 'string(..9)', userId: 'string', text: 'string', pin: '?string', teamId: '?ref(teams)' },
    access: { read: 'owner', create: 'user', update: 'owner' },
  },
  drops: {
    key: 'slug',
    fields: { slug: 'string(..9)', text: 'string', noteId: '?ref(notes)', teamId: '?ref(teams)' },
    access: { read: 'admin', create: 'anyone' },
  },
}

async function start(more) {
  const started = await startApi({ auth: { jwt: { secret: SECRET } }, resources, ...more })
  await started.post('/teams', { name: 'Red' }, admin)
  await started.post('/notes', { slug: 'a', text: 'of Ada', pin: '1234', teamId: 1 }, ada)
  await started.post('/drops', { slug: 'd', text: 'dropped' })
  return started
}

function byHeader(event) {
  const id = event.getRequest().headers.get('x-user')
  if (id === 'nobody') throw new HttpError(401, 'Unknown user.')
  if (id) event.user = { id, roles: id === 'root' ? ['admin'] : [] }
}

describe('auth: custom', () => {
  test('refuses everything until a hook sets the user', async () => {
    const { get } = await startApi({ auth: 'custom', resources })
    expect((await get('/teams', admin)).status).toBe(401)
    expect((await get('/_health')).status).toBe(200)
  })

  test('holds the rules for the user of a hook, in a batch too', async () => {
    const { api, get, post } = await startApi({ auth: 'custom', resources })
    api.on('process_*', async (event) => byHeader(event), stages.authenticate)
    const batch = [{ method: 'POST', path: '/notes', body: { slug: 'a', text: 'x' } }]
    expect((await post('/_batch', batch)).status).toBe(401)
    expect((await post('/_batch', batch, { 'x-user': 'ada' })).body.data[0].body.userId).toBe('ada')
    expect((await get('/notes/a', { 'x-user': 'ada' })).status).toBe(200)
    expect((await get('/notes/a', { 'x-user': 'bob' })).status).toBe(404)
    expect((await post('/teams', { name: 'x' }, { 'x-user': 'bob' })).status).toBe(403)
    expect((await post('/teams', { name: 'x' }, { 'x-user': 'root' })).status).toBe(201)
    expect((await get('/teams', { 'x-user': 'nobody' })).status).toBe(401)
  })

  test.each([undefined, 'none'])('is needed, as rules under auth: %s are a fault', async (auth) => {
    await expect(startApi({ auth, resources })).rejects.toThrow(ConfigError)
  })
})

test('with authenticate off, tokens count for nothing and the rules still hold', async () => {
  const { api, get } = await start()
  api.off('process_*', 'authenticate').on('process_*', byHeader, stages.authenticate)
  expect((await get('/notes/a', ada)).status).toBe(401)
  expect((await get('/notes/a', { 'x-user': 'ada', authorization: 'Basic x' })).status).toBe(200)
  expect((await get('/notes/a', { 'x-user': 'bob' })).status).toBe(404)
})

describe('with authorize off', () => {
  test('for one request, only that is open', async () => {
    const { api, get, patch } = await start()
    api.resource('notes').off('process_get', 'authorize')
    expect((await get('/notes/a')).body).toEqual({ slug: 'a', userId: 'ada', text: 'of Ada', teamId: 1 })
    expect((await get('/notes')).status).toBe(401)
    expect((await get('/notes/a?include=team')).status).toBe(401)
    expect((await patch('/notes/a', { text: 'x' }, bob)).status).toBe(404)
  })

  test('for a write, the row is not opened to reading', async () => {
    const { api, patch } = await start()
    api.resource('notes').off('process_patch', 'authorize')
    expect((await patch('/notes/a', {}, bob)).body).toEqual({ slug: 'a' })
    const asPatch = { ...bob, 'content-type': 'application/json-patch+json' }
    expect((await patch('/notes/a', [{ op: 'test', path: '/text', value: 'x' }], asPatch)).status).toBe(403)
  })

  test.each([
    ['one resource', (api) => api.resource('teams')],
    ['all', (api) => api],
  ])('for %s, related rows keep their rules', async (_, target) => {
    const { api, get, post } = await start()
    target(api).off('process_*', 'authorize')
    expect((await post('/teams', { name: 'Blue' })).body).toEqual({ id: 2, name: 'Blue' })
    expect((await get('/teams/1?include=notes')).status).toBe(401)
    expect((await get('/teams/1?include=drops', bob)).status).toBe(403)
    expect((await get('/teams/1?include=notes', bob)).body.notes).toEqual([])
    expect((await get('/teams?notes.slug=a', bob)).body.data).toEqual([])
    expect((await post('/drops', { slug: 'e', text: 'x', noteId: 'a' }, bob)).status).toBe(422)
  })

  test('for requests and scopes, only the listeners of the user decide', async () => {
    const { api, get } = await start()
    api.off('process_*', 'authorize').off('on_query_scoping', 'authorize')
    expect((await get('/teams/1?include=notes')).body.notes).toMatchObject([{ slug: 'a' }])
    const onlyBob = ({ user }) => {
      if (user?.id !== 'bob') throw new HttpError(403, 'Only Bob.')
    }
    api.on('process_*', onlyBob, stages.authorize)
    expect([(await get('/drops', bob)).status, (await get('/drops', admin)).status]).toEqual([200, 403])
  })

  test('hidden fields, the owner field, bad tokens and the rate limit stay as they were', async () => {
    const { api, get, patch } = await start({ rateLimit: { requests: 3 } })
    api.off('process_*', 'authorize').off('on_query_scoping', 'authorize')
    expect((await get('/notes', bob)).body.data[0]).not.toHaveProperty('pin')
    expect((await get('/notes?pin=1234', bob)).status).toBe(400)
    expect((await patch('/notes/a', { userId: 'bob' }, bob)).status).toBe(422)
    expect((await get('/notes', bob)).status).toBe(429)
    expect((await get('/notes', { authorization: 'Bearer wrong' })).status).toBe(401)
  })
})

describe('with the row rule off', () => {
  test('a listener says whose rows are whose', async () => {
    const { api, get, patch, post } = await start()
    await post('/notes', { slug: 'b', text: 'in no team' }, ada)
    const ofTeam = (event) => event.getQuery().where.push({ field: 'teamId', op: 'eq', value: 1 })
    api.resource('notes').off('on_query_scoping', 'authorize').on('on_query_scoping', ofTeam)
    expect((await get('/notes', bob)).body.data).toMatchObject([{ slug: 'a' }])
    expect((await patch('/notes/a', { text: 'ours' }, bob)).body.text).toBe('ours')
    expect((await patch('/notes/b', { text: 'ours' }, bob)).status).toBe(404)
  })

  test('a caller whom no rule names still reaches nothing', async () => {
    const { api, get, post, put } = await start()
    api.off('on_query_scoping', 'authorize')
    expect((await get('/notes')).status).toBe(401)
    expect((await put('/drops/d', { text: 'replaced' }, bob)).status).toBe(403)
    expect((await post('/drops', { slug: 'e', text: 'x', noteId: 'a' })).status).toBe(422)
    expect((await get('/drops', admin)).body.data).toMatchObject([{ text: 'dropped' }])
  })
})

test('a listener that replaces a query does not lose the row rule', async () => {
  const { api, get } = await start()
  for (const name of ['on_collection_query_building', 'on_item_query_building', 'on_query_scoping']) {
    api.on(name, (event) => event.setQuery({ where: [], sort: [] }), -1000)
  }
  expect((await get('/notes', bob)).body.data).toEqual([])
  expect((await get('/notes/a', bob)).status).toBe(404)
})

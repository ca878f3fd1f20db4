import { after } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'
import { SECRET, signedIn } from '../support/tokens.ts'

const auth = { jwt: { secret: SECRET } }
const UUID = '0b9f6c1e-52a7-4d0e-8a55-3f1d2c4b6a70'
const [ada, bob, admin] = await Promise.all([signedIn('ada'), signedIn('bob'), signedIn('root', 'admin')])

const owned = (type, more) => ({
  owner: 'userId',
  fields: { userId: type, text: '?string' },
  access: { read: ['owner', 'admin'], create: 'user', update: ['owner', 'admin'] },
  ...more,
})
const resources = {
  notes: owned('string'),
  byNumber: owned('int'),
  byUuid: owned('uuid'),
  profiles: owned('string(..40)', { key: 'userId' }),
  pages: owned('string', { key: 'slug', fields: { slug: 'string(..9)', userId: 'string', text: '?string' } }),
  reviews: owned('string', { hidden: 'userId', access: { read: 'anyone', create: 'user', update: 'owner' } }),
  tips: owned('?string', { access: { read: 'owner', create: 'anyone' } }),
  inbox: {
    fields: { text: 'string', mark: 'int = 0' },
    access: { read: 'admin', create: 'user', update: 'user' },
  },
  vault: { fields: { text: '?string' } },
}

describe.each(stores)('on %s', async (kind) => {
  const { api, get, post, put, patch, send } = await startApi({ auth, resources }, kind)

  test('a resource with no rules is closed, whether or not the row exists or the request is sound', async () => {
    for (const method of ['GET', 'PUT', 'PATCH', 'DELETE']) {
      expect((await send(method, '/vault/x?y=z', undefined, admin)).status).toBe(403)
    }
    expect((await post('/vault', '{')).status).toBe(401)
  })

  test('the owner is whoever creates the row, and stays so', async () => {
    expect((await post('/notes', { userId: 'bob' }, ada)).status).toBe(422)
    expect((await post('/notes', [{}, { userId: 'bob' }], ada)).status).toBe(422)
    const { body } = await post('/notes', [{}, { userId: 'ada' }], ada)
    expect(body.data.map(({ userId }) => userId)).toEqual(['ada', 'ada'])
    const path = `/notes/${body.data[0].id}`
    expect((await put(path, { userId: 'bob' }, ada)).body.userId).toBe('ada')
    expect((await put(path, { text: 'edited' }, admin)).body.userId).toBe('ada')
    expect((await patch(path, { userId: null }, admin)).status).toBe(422)
  })

  test.each([
    ['notes', 'cy', ['Cy', 'cy ', 'cý', 'c%', 'cy\0', "cy' or ''='", '\ud800']],
    ['byNumber', '1', ['01', '1.0', '1e0', '+1', ' 1', '1x', 'true']],
    ['byUuid', UUID, [UUID.replaceAll('-', ''), `{${UUID}}`, 'cy']],
  ])('in %s, an id that only resembles %s owns nothing of theirs', async (name, id, others) => {
    const owner = await signedIn(id)
    await post(`/${name}`, {}, owner)
    expect((await get(`/${name}`, owner)).body.data).toHaveLength(1)
    for (const other of others) expect((await get(`/${name}`, await signedIn(other))).body.data).toEqual([])
  })

  test('a user whose id does not fit the owner field can create nothing', async () => {
    expect((await post('/byNumber', {}, ada)).status).toBe(403)
  })

  test("PUT makes a row of one's own, and never replaces another's", async () => {
    expect((await put('/pages/a', { text: 'mine' }, ada)).body).toEqual({
      slug: 'a',
      userId: 'ada',
      text: 'mine',
    })
    expect((await put('/pages/a', { text: 'taken' }, bob)).status).toBe(404)
    expect((await put('/profiles/ada', {}, bob)).status).toBe(422)
    expect((await put('/profiles/ada', {}, ada)).status).toBe(201)
    expect((await get('/pages/a', ada)).body.text).toBe('mine')
  })

  test('a hidden owner field keeps its rule and tells nobody whose a row is', async () => {
    expect((await post('/reviews', { text: 'Good' }, ada)).body).toEqual({ id: 1, text: 'Good' })
    expect((await post('/reviews', [{}, {}], bob)).text).not.toContain('bob')
    expect((await get('/reviews?userId=ada')).status).toBe(400)
    expect((await patch('/reviews/1', { text: 'Bad' }, bob)).status).toBe(404)
    expect((await put('/reviews/1', { text: 'Fine' }, ada)).body).toEqual({ id: 1, text: 'Fine' })
  })

  test('a row with no owner belongs to nobody', async () => {
    expect((await post('/tips', { text: 'Psst' })).body).toEqual({ id: 1 })
    for (const id of ['null', 'undefined'])
      expect((await get('/tips', await signedIn(id))).body.data).toEqual([])
  })

  test('whoever may write a row but not read it learns only its key', async () => {
    const created = await post('/inbox', { text: 'Hello' }, ada)
    expect([created.body, created.headers.etag]).toEqual([{ id: 1 }, undefined])
    expect((await patch('/inbox/1?fields=text', { mark: 1 }, bob)).body).toEqual({ id: 1 })
    expect((await post('/inbox', [{ text: 'One' }, { text: 'Two' }], ada)).body.data).toEqual([
      { id: 2 },
      { id: 3 },
    ])
    const { etag } = (await get('/inbox/1', admin)).headers
    const guess = async (tag) => (await patch('/inbox/1', {}, { ...bob, 'if-match': tag })).status
    expect(await guess(etag)).toBe(await guess('"0"'))
  })

  test('a replay gives nothing that the caller may no longer read', async () => {
    const once = (caller) => post('/inbox', { text: 'Once' }, { ...caller, 'idempotency-key': 'k' })
    expect((await once(admin)).text).toContain('Once')
    expect((await once(await signedIn('root'))).text).not.toContain('Once')
  })

  test('a listener that stops a write before present lets no hidden field out', async () => {
    api.resource('reviews').on('process_post', (event) => event.stopPropagation(), after('save'))
    const once = () => post('/reviews', {}, { ...ada, 'idempotency-key': 'k' })
    for (const { text } of [await post('/reviews', [{}], ada), await once(), await once()]) {
      expect(text).not.toContain('userId')
    }
  })
})

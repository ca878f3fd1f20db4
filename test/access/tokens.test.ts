import { generateKeyPair, UnsecuredJWT } from 'jose'
import { after, before, ConfigError } from 'kairos-rest'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { bearer, SECRET, sign, signedIn } from '../support/tokens.ts'
import { startWhoami } from './whoami.ts'

const KEY = 'key-of-the-admin'
const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds
const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')

afterEach(() => vi.useRealTimers())

describe('a token signed with the secret', async () => {
  const { ask, statusOf, get, post, logger } = await startWhoami({ jwt: { secret: SECRET } })
  const [header, payload, signature] = (await sign({ sub: 'ada' })).split('.')

  test('tells listeners who is calling, the first time and the next', async () => {
    const claims = { sub: 'ada', roles: ['editor'], team: { id: 7 }, exp: inSeconds(60) }
    const token = await sign(claims)
    const user = { id: 'ada', roles: ['editor'], claims }
    expect([(await ask(token)).body, (await ask(token)).body]).toEqual([{ user }, { user }])
    expect((await post('/things/whoami')).body).toEqual({ user: null })
  })

  test.each([
    ['another secret', sign({ sub: 'ada' }, { key: Buffer.from(`${SECRET}!`) })],
    ['the algorithm none', new UnsecuredJWT({ sub: 'ada' }).encode()],
    ['none and a real signature', `${part({ alg: 'none' })}.${payload}.${signature}`],
    ['another hash', sign({ sub: 'ada' }, { alg: 'HS512' })],
    [
      'a key pair of its own',
      generateKeyPair('ES256').then(({ privateKey: key }) => sign({ sub: 'ada' }, { alg: 'ES256', key })),
    ],
    ['changed claims', `${header}.${part({ sub: 'ada', roles: ['admin'] })}.${signature}`],
    ['no signature', `${header}.${payload}.`],
    ['a header that is no object', `${part(null)}.${payload}.${signature}`],
    ['an exp in the past', sign({ sub: 'ada', exp: inSeconds(-1) })],
    ['an exp of 0', sign({ sub: 'ada', exp: 0 })],
    ['an exp that is text', sign({ sub: 'ada', exp: 'never' })],
    ['an nbf to come', sign({ sub: 'ada', nbf: inSeconds(60) })],
    ['no sub', sign({ roles: ['admin'] })],
    ['an empty sub', sign({ sub: '' })],
    ['a sub that is a list', sign({ sub: ['ada'] })],
    ['a sub too large to be exact', sign({ sub: 2 ** 53 })],
    ['no parts', 'just-a-word'],
  ])('is refused with %s, even where anyone may call', async (_, pending) => {
    const token = await pending
    for (const { status, headers, body } of [await ask(token), await ask(token)]) {
      expect([status, body.code]).toEqual([401, 'invalid_token'])
      expect(headers['www-authenticate']).toBe('Bearer error="invalid_token"')
    }
    expect(JSON.stringify(logger.lines)).not.toContain(token)
  })

  test('stops working at its exp, however lately it passed', async () => {
    vi.useFakeTimers({ toFake: ['Date'] })
    const exp = inSeconds(5)
    const token = await sign({ sub: 'ada', exp })
    vi.setSystemTime(exp * 1000 - 1)
    expect(await statusOf(token)).toBe(200)
    vi.setSystemTime(exp * 1000)
    expect((await ask(token)).body).toMatchObject({ status: 401, detail: 'The token has expired.' })
  })

  test('with no exp does not expire', async () => {
    expect(await statusOf(sign({ sub: 'ada', iat: 1 }))).toBe(200)
  })

  test('may have a whole number for its sub', async () => {
    expect((await ask(sign({ sub: 7 }))).body.user.id).toBe('7')
  })

  test('is asked for with 401, and is told 403 where it is not enough', async () => {
    const anonymous = await get('/things')
    expect([anonymous.status, anonymous.headers['www-authenticate']]).toEqual([401, 'Bearer'])
    const user = await post('/things', { name: 'a' }, await signedIn('ada'))
    expect([user.status, user.headers['www-authenticate']]).toEqual([403, undefined])
    expect((await post('/things', { name: 'a' }, await signedIn('ada', 'admin'))).status).toBe(201)
  })

  test('counts only in Authorization: Bearer, in any case of that word', async () => {
    const token = await sign({ sub: 'ada' })
    expect((await get('/things', { authorization: `bEARER  ${token}` })).status).toBe(200)
    for (const authorization of ['', 'Bearer', token, `Basic ${token}`, `Bearer ${token}, Bearer ${token}`]) {
      expect((await get('/things', { authorization })).status).toBe(401)
    }
    expect((await get(`/things?access_token=${token}`)).status).toBe(401)
  })
})

describe('Cache-Control', async () => {
  const { api, get, post } = await startWhoami({ jwt: { secret: SECRET } })
  const ada = await signedIn('ada')

  test('keeps every answer to a user out of shared caches', async () => {
    const batch = [{ method: 'GET', path: '/things' }]
    const answers = [
      await get('/things', ada),
      await get('/things/1', ada),
      await post('/things', { name: 'a' }, ada),
      await post('/_batch', batch, ada),
    ]
    expect(answers.map(({ status, headers }) => [status, headers['cache-control']])).toEqual(
      [200, 404, 403, 200].map((status) => [status, 'private']),
    )
    expect((await post('/things/whoami')).headers['cache-control']).toBeUndefined()
  })

  test.each([
    ['before', before('headers')],
    ['after', after('headers')],
  ])("is a listener's own where it sets one %s the other headers", async (name, priority) => {
    const value = `max-age=${name.length}`
    const set = (event) => event.getResponse().headers.set('cache-control', value)
    api.on('response_gets', set, priority)
    expect((await get('/things', ada)).headers['cache-control']).toBe(value)
    api.off('response_gets', set)
  })
})

test('what a listener does to its user reaches no other request', async () => {
  const { api, ask, get } = await startWhoami({ jwt: { secret: SECRET } })
  const promote = ({ user }) => {
    user.roles.push('admin')
    user.claims.roles.push('admin')
  }
  api.on('process_gets', promote, before('authorize'))
  const token = await sign({ sub: 'ada', roles: [] })
  await get('/things', bearer(token))
  await get('/things', bearer(token))
  expect((await ask(token)).body.user).toMatchObject({ roles: [], claims: { roles: [] } })
})

test.each([
  [{ iss: 'us', aud: 'shop' }, 200],
  [{ iss: 'us', aud: ['blog', 'shop'] }, 200],
  [{ iss: 'them', aud: 'shop' }, 401],
  [{ iss: 'us', aud: 'shopping' }, 401],
  [{ iss: 'us' }, 401],
  [{ aud: 'shop' }, 401],
  [{ iss: 'us', token_use: 'access', client_id: 'shop' }, 200],
  [{ iss: 'us', token_use: 'access', client_id: 'blog' }, 401],
  [{ iss: 'us', client_id: ['shop'] }, 401],
  [{ iss: 'us', aud: 'blog', client_id: 'shop' }, 401],
  [{ iss: 'us', aud: [], client_id: 'shop' }, 401],
])('with an issuer and an audience, %j gives %i', async (claims, status) => {
  const { statusOf } = await startWhoami({ jwt: { secret: SECRET, issuer: 'us', audience: 'shop' } })
  expect(await statusOf(sign({ sub: 'ada', ...claims }))).toBe(status)
})

test.each([
  [undefined, { roles: 'admin' }, ['admin']],
  [undefined, { roles: ['a', 1, null, ['admin']] }, ['a']],
  [undefined, { roles: { admin: true } }, []],
  [undefined, { roles: '' }, []],
  ['scope', { scope: 'a b', roles: ['admin'] }, ['a', 'b']],
  ['realm_access.roles', { realm_access: { roles: ['a'] } }, ['a']],
  ['https://example.com/roles', { 'https://example.com/roles': ['a'] }, ['a']],
  [
    'resource_access.api.example.com.roles',
    { resource_access: { 'api.example.com': { roles: ['a'] } } },
    ['a'],
  ],
  ['access.api.v2.roles', { access: { 'api.v2': {}, api: { v2: { roles: ['a'] } } } }, ['a']],
  ['access.api.v2.roles', { access: { api: { roles: ['a'] } } }, []],
  ['constructor.name', {}, []],
])('rolesClaim %s finds in %j the roles %j', async (rolesClaim, claims, roles) => {
  const { ask } = await startWhoami({ jwt: { secret: SECRET, rolesClaim } })
  expect((await ask(sign({ sub: 'ada', ...claims }))).body.user.roles).toEqual(roles)
})

test('a secret under 32 bytes is refused on start, and not repeated', async () => {
  const secret = 's'.repeat(31)
  const error = await startWhoami({ jwt: { secret } }).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(ConfigError)
  expect(error.message).toContain('32 bytes')
  expect(error.message).not.toContain(secret)
  await startWhoami({ jwt: { secret: 'é'.repeat(16) } })
})

describe.each([
  ['alone', {}],
  ['beside tokens', { jwt: { secret: SECRET } }],
])('an API key %s', async (_, more) => {
  const { ask, statusOf } = await startWhoami({ keys: { admin: KEY, reader: 'another-key' }, ...more })

  test('stands for a user whose id and role are its name', async () => {
    expect((await ask(KEY)).body.user).toEqual({ id: 'admin', roles: ['admin'], claims: {} })
    expect((await ask('another-key')).body.user.id).toBe('reader')
  })

  test.each([KEY.slice(0, -1), `${KEY}x`, KEY.toUpperCase(), 'admin', 'é', SECRET.replaceAll(' ', '')])(
    'is not %s',
    async (text) => expect(await statusOf(text)).toBe(401),
  )
})

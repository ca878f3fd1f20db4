import { once } from 'node:events'
import { createServer } from 'node:http'
import { exportJWK, exportSPKI, generateKeyPair, UnsecuredJWT } from 'jose'
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { sign } from '../support/tokens.ts'
import { startWhoami } from './whoami.ts'

async function keyPair(alg, kid) {
  const { publicKey, privateKey: key } = await generateKeyPair(alg)
  return {
    publicKey,
    jwk: { ...(await exportJWK(publicKey)), kid },
    token: (claims, header) => sign({ sub: 'ada', ...claims }, { alg, kid, key, ...header }),
  }
}

const [first, second, rsa, edwards] = await Promise.all([
  keyPair('ES256', 'first'),
  keyPair('ES256', 'second'),
  keyPair('RS256', 'rsa'),
  keyPair('EdDSA', 'edwards'),
])

/** An API, and a provider on loopback whose `keys` and `fault` a test can change. */
async function start(keys, options) {
  const provider = { keys, fetches: 0, fault: undefined }
  const server = createServer((_, response) => {
    provider.fetches++
    if (provider.fault) provider.fault(response)
    else response.end(JSON.stringify({ keys: provider.keys.map(({ jwk }) => jwk) }))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const jwks = `http://127.0.0.1:${server.address().port}/keys`
  return { provider, jwks, ...(await startWhoami({ jwt: { jwks, ...options } })) }
}

const pass = (seconds) => vi.setSystemTime(Date.now() + seconds * 1000)
beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }))
afterEach(() => vi.useRealTimers())

test('keys of each kind are fetched once for many tokens', async () => {
  const { provider, statusOf } = await start([first, rsa, edwards])
  const round = (jti) => Promise.all([first, rsa, edwards].map((key) => statusOf(key.token({ jti }))))
  expect([...(await round('a')), ...(await round('b'))]).toEqual(Array(6).fill(200))
  expect(provider.fetches).toBe(1)
})

test('the token chooses neither the algorithm nor the key', async () => {
  const { statusOf, provider } = await start([first, rsa])
  const publicAsSecret = Buffer.from(await exportSPKI(rsa.publicKey))
  const shared = Buffer.alloc(32, 1)
  provider.keys.push({ jwk: { kty: 'oct', kid: 'shared', k: shared.toString('base64url') } })
  const tokens = [
    new UnsecuredJWT({ sub: 'ada' }).encode(),
    sign({ sub: 'ada' }, { kid: 'rsa', key: publicAsSecret }),
    sign({ sub: 'ada' }, { kid: 'shared', key: shared }),
    second.token({}, { kid: 'first' }),
    second.token({}, { kid: 'rsa' }),
    second.token({}, { jwk: second.jwk }),
    second.token({}, { kid: { not: 'text' } }),
  ]
  for (const token of tokens) expect(await statusOf(token)).toBe(401)
})

test('expiry, issuer and audience are checked', async () => {
  const { statusOf } = await start([first], { issuer: 'us', audience: 'shop' })
  const changes = [{}, { exp: 1 }, { iss: 'them' }, { aud: 'blog' }]
  const statuses = changes.map((change) => statusOf(first.token({ iss: 'us', aud: 'shop', ...change })))
  expect(await Promise.all(statuses)).toEqual([200, 401, 401, 401])
})

test('a token with no kid is tried with each key that could have signed it', async () => {
  const { statusOf } = await start([first, second])
  const stranger = await keyPair('ES256')
  expect(await statusOf(second.token({}, { kid: undefined }))).toBe(200)
  expect(await statusOf(second.token({ exp: 1 }, { kid: undefined }))).toBe(401)
  expect(await statusOf(stranger.token())).toBe(401)
})

test('a new key works at once, and the one that it replaced no longer', async () => {
  const { provider, statusOf } = await start([first])
  const old = await first.token()
  expect([await statusOf(old), await statusOf(old)]).toEqual([200, 200])
  provider.keys = [second]
  expect(await statusOf(second.token())).toBe(200)
  expect(await statusOf(old)).toBe(401)
})

test('a key that is withdrawn stops working after ten minutes', async () => {
  const { provider, statusOf } = await start([first, second])
  const token = await first.token()
  expect(await statusOf(token)).toBe(200)
  provider.keys = [second]
  pass(601)
  await expect.poll(() => statusOf(token), { timeout: 20_000 }).toBe(401)
})

test('unknown keys cause one fetch a second, and cannot hold off a real new key', async () => {
  const { provider, statusOf } = await start([first])
  await statusOf(first.token())
  for (let count = 0; count < 9; count++) {
    expect(await statusOf(second.token({}, { kid: `unknown ${count}` }))).toBe(401)
    pass(0.1)
  }
  expect(provider.fetches).toBe(2)
  provider.keys = [first, second]
  pass(0.1)
  expect(await statusOf(second.token())).toBe(200)
})

test.each([
  ['fails', (response) => response.writeHead(500).end()],
  ['sends a page', (response) => response.end('<html>')],
  ['sends no keys', (response) => response.end('{}')],
  ['hangs up', (response) => response.destroy()],
])('a provider that %s gives 503, is not hammered, and can recover', async (_, fault) => {
  const { provider, jwks, ask, statusOf } = await start([first])
  provider.fault = fault
  const { status, headers, text } = await ask(first.token())
  expect([status, headers['retry-after']]).toEqual([503, '1'])
  expect(text).not.toContain(jwks)
  expect([await statusOf(first.token()), provider.fetches]).toEqual([503, 1])
  provider.fault = undefined
  pass(1)
  expect(await statusOf(first.token())).toBe(200)
})

test('known keys outlast an outage for an hour', async () => {
  const { provider, statusOf } = await start([first])
  await statusOf(first.token())
  provider.fault = (response) => response.writeHead(502).end()
  pass(3500)
  expect(await statusOf(first.token())).toBe(200)
  pass(101)
  expect(await statusOf(first.token())).toBe(503)
})

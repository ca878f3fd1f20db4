import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { RateLimiter } from '../../src/features/rate-limit/limiter.ts'
import { clientOf, startApi } from '../support/api.ts'
import { bearer, SECRET, sign, signedIn } from '../support/tokens.ts'

beforeEach(() => vi.useFakeTimers({ toFake: ['performance'] }))
afterEach(() => vi.useRealTimers())

async function start(more) {
  const started = await startApi({
    auth: { jwt: { secret: SECRET }, keys: { admin: 'key' } },
    rateLimit: { requests: 2, seconds: 10 },
    resources: { things: { fields: { name: '?string' }, access: { read: 'anyone', create: 'anyone' } } },
    ...more,
  })
  /** A client whose socket has this address, told as Hono tells it. */
  const from = (remoteAddress) =>
    clientOf((request) => started.api.fetch(request, { incoming: { socket: { remoteAddress } } }))
  return { ...started, from }
}

async function statusesOf(clients) {
  const statuses = []
  for (const client of clients) statuses.push((await client.get('/things')).status)
  return statuses
}

test('past the limit comes 429, until the time in Retry-After is over', async () => {
  const client = await start()
  await statusesOf([client, client])
  vi.advanceTimersByTime(2500)
  const { status, headers, body } = await client.post('/things', {})
  expect([status, headers['retry-after'], body.code]).toEqual([429, '8', 'rate_limited'])
  expect((await client.get('/_health')).status).toBe(200)
  vi.advanceTimersByTime(7499)
  expect((await client.get('/things')).headers['retry-after']).toBe('1')
  vi.advanceTimersByTime(1)
  expect((await client.get('/things')).body.data).toEqual([])
})

test('a user has one allowance, from any address and with any token', async () => {
  const { from } = await start()
  const ada = await Promise.all(
    [1, 2, 3].map(async (n) => from(`192.0.2.${n}`).with(bearer(await sign({ sub: 'ada', n })))),
  )
  const here = from('192.0.2.3')
  const others = [here, here.with(await signedIn('bob')), here.with(bearer('key'))]
  expect(await statusesOf([...ada, ...others])).toEqual([200, 200, 429, 200, 200, 200])
})

test('bad credentials count against the address', async () => {
  const { from } = await start()
  const guesses = ['a', 'b', 'c.d.e'].map((guess) => from('192.0.2.1').with(bearer(guess)))
  expect(await statusesOf([...guesses, from('192.0.2.2')])).toEqual([401, 401, 429, 200])
})

test('a batch is no way round it', async () => {
  const { post, get } = await start()
  const { status } = await post('/_batch', Array(3).fill({ method: 'POST', path: '/things', body: {} }))
  expect(status).toBe(429)
  expect((await get('/things', bearer('key'))).body.data).toEqual([])
})

test.each([
  [undefined, ['192.0.2.1', '192.0.2.2', '192.0.2.3'], 429],
  [true, ['192.0.2.1', '192.0.2.1', '192.0.2.3'], 200],
  [true, ['a, 192.0.2.1', 'b, 192.0.2.1', 'c,192.0.2.1'], 429],
  [2, ['a, 192.0.2.1, 10.0.0.1', '192.0.2.1, 10.0.0.2', 'c, 192.0.2.1, 10.0.0.3'], 429],
  [2, ['192.0.2.1, 10.0.0.1', '192.0.2.1, 10.0.0.1', '192.0.2.2, 10.0.0.1'], 200],
  [true, ['192.0.2.1:5001', '192.0.2.1:5002', '::ffff:192.0.2.1'], 429],
  [true, ['2001:db8::1', '[2001:DB8:0:0:1::]:443', '2001:0db8:0:0:a:b:c:d'], 429],
  [true, ['2001:db8::1', '2001:db8::1', '2001:db8:0:1::1'], 200],
  [true, ['::', '::1%eth0', '::1.2.3.4'], 429],
])('with trustProxy: %s, the last of %j gets %i', async (trustProxy, forwarded, status) => {
  const proxy = (await start({ trustProxy })).from('10.0.0.9')
  const clients = forwarded.map((address) => proxy.with({ 'x-forwarded-for': address }))
  expect(await statusesOf(clients)).toEqual([200, 200, status])
})

test('a flood of callers makes it forget an idle one, and not one who keeps calling', () => {
  const limiter = new RateLimiter({ requests: 1, seconds: 60 })
  for (const caller of ['idle', 'busy']) limiter.count(caller)
  for (let caller = 0; caller < 110_000; caller++) {
    limiter.count(String(caller))
    if (caller % 10_000 === 0) expect(() => limiter.count('busy')).toThrow('rateLimit')
  }
  expect(() => limiter.count('idle')).not.toThrow()
})

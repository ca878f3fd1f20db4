import { expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'

const WRITES = 20

test.each(stores)(
  'on %s, a full queue of writes answers 503 at once, and loses none that it took',
  async (kind) => {
    const definition = { limits: { queuedWrites: 3 }, resources: { things: { fields: { name: 'string' } } } }
    const { api, get, post } = await startApi(definition, kind)
    let release = () => {}
    const held = new Promise((resolve) => {
      release = resolve
    })
    api.on('process_post', () => held)

    const writes = Array.from({ length: WRITES }, (_, index) => post('/things', { name: `thing ${index}` }))
    const { status, headers, body } = await writes.at(-1)
    expect([status, headers['retry-after'], body.code]).toEqual([503, '1', 'busy'])
    expect(body.detail).toContain('limits.queuedWrites')
    expect((await get('/things')).body.data).toEqual([])

    release()
    const answers = await Promise.all(writes)
    const stored = answers.filter((answer) => answer.status !== 503).map((answer) => answer.body)
    expect(stored).toHaveLength((kind === 'memory' || kind === 'sqlite' ? 1 : 8) + 3)
    expect((await get('/things')).body.data).toEqual(stored.sort((a, b) => a.id - b.id))
    expect((await post('/things', { name: 'later' })).status).toBe(201)
  },
)

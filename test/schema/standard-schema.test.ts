import { sValidator } from '@hono/standard-validator'
import { Hono } from 'hono'
import { decimal, string, struct } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { expect, test } from 'vitest'

test.each([
  ['builders', struct({ title: string({ min: 1 }), price: decimal(6, 2) })],
  ['the shorthand', shorthand({ title: 'string(1..)', price: 'decimal(6,2)' })],
])("a schema from %s works in Hono's validator", async (_, schema) => {
  const app = new Hono().post('/', sValidator('json', schema), (c) => c.json(c.req.valid('json')))
  const post = (body) =>
    app.request('/', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    })

  expect(await (await post({ title: 'Tides', price: 5 })).json()).toEqual({ title: 'Tides', price: '5.00' })
  const refusal = await post({ title: '', price: 5 })
  expect(refusal.status).toBe(400)
  expect((await refusal.json()).error).toMatchObject([
    { path: ['title'], message: 'Expected at least 1 character.' },
  ])
})

import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { root } from '../support/command.ts'
import { stores } from '../support/databases.ts'

const order = (...lines) => ({
  email: 'buyer@example.com',
  lines: lines.map(([sku, quantity]) => ({ sku, quantity })),
})

async function openShop(kind) {
  const shop = await startApi(join(root, 'examples/shop/kairos.yaml'), kind)
  await shop.post('/products', [
    { sku: 'DESK', name: 'Desk', cents: 15000, stock: 5 },
    { sku: 'LAMP', name: 'Lamp', cents: 2400, stock: 3 },
  ])
  const stock = async () => (await shop.get('/products')).body.data.map((product) => product.stock)
  return { ...shop, stock }
}

describe.each(stores)('the shop on %s', (kind) => {
  test('an order takes its lines from stock, and cancelling puts them back', async () => {
    const { post, stock } = await openShop(kind)
    const placed = await post('/orders', order(['LAMP', 2], ['DESK', 1]))
    expect(placed).toMatchObject({ status: 201, body: { cents: 19800, status: 'placed' } })
    expect(await stock()).toEqual([4, 1])

    const short = await post('/orders', order(['DESK', 1], ['LAMP', 2]))
    expect(short).toMatchObject({ status: 409, body: { code: 'sold_out' } })
    expect(await stock()).toEqual([4, 1])

    expect((await post('/orders/1/cancel')).body.status).toBe('cancelled')
    expect((await post('/orders/1/cancel')).status).toBe(409)
    expect(await stock()).toEqual([5, 3])
  })

  test('of twenty buyers who race for three lamps, three get one', async () => {
    const { post, get, stock } = await openShop(kind)
    const answers = await Promise.all(Array.from({ length: 20 }, () => post('/orders', order(['LAMP', 1]))))
    expect(answers.map(({ status }) => status).sort()).toEqual([
      ...Array(3).fill(201),
      ...Array(17).fill(409),
    ])
    expect(await stock()).toEqual([5, 0])
    expect((await get('/orders?count=true')).body.total).toBe(3)
  })
})

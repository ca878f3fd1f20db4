import { type Api, before, type Db, HttpError } from 'kairos-rest'

type Line = { sku: string; quantity: number }

type Shop = {
  products: { sku: string; name: string; cents: number; stock: number }
  orders: { id: number; email: string; lines: Line[]; cents: number; status: 'placed' | 'cancelled' }
}

// `get` locks a row until the commit. Locking in one order keeps two orders from waiting for each other.
const inLockOrder = (lines: Line[]) => lines.toSorted((a, b) => a.sku.localeCompare(b.sku))

/** Takes the lines out of stock, and gives their price. A throw undoes all of it, with the order. */
async function takeFromStock(db: Db<Shop>, lines: Line[]): Promise<number> {
  const products = db.resource('products')
  let cents = 0
  for (const { sku, quantity } of inLockOrder(lines)) {
    const product = await products.get(sku)
    if (!product) throw new HttpError(422, `There is no product ${sku}.`, { code: 'unknown_product' })
    if (product.stock < quantity) {
      throw new HttpError(409, `Only ${product.stock} of ${sku} are left.`, { code: 'sold_out' })
    }
    await products.update(sku, { stock: product.stock - quantity })
    cents += product.cents * quantity
  }
  return cents
}

async function returnToStock(db: Db<Shop>, lines: Line[]): Promise<void> {
  const products = db.resource('products')
  for (const { sku, quantity } of inLockOrder(lines)) {
    const product = await products.get(sku)
    if (product) await products.update(sku, { stock: product.stock + quantity })
  }
}

export default (api: Api<Shop>) => {
  const orders = api.resource('orders')

  orders.on(
    'process_post',
    async ({ input, db }) => {
      input.cents = await takeFromStock(db, input.lines)
    },
    before('save'),
  )

  for (const name of ['process_put', 'process_patch', 'process_delete'] as const) {
    orders.on(name, () => {
      throw new HttpError(409, 'An order stays as it was placed. Cancel it, and place another.')
    })
  }

  orders.action(
    'cancel',
    async ({ previous: order, db }) => {
      if (order.status === 'cancelled') throw new HttpError(409, 'This order is already cancelled.')
      await returnToStock(db, order.lines)
      return db.resource('orders').update(order.id, { status: 'cancelled' })
    },
    { description: 'Cancels the order, and puts its lines back in stock.' },
  )
}

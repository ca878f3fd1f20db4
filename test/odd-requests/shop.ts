// An API with every type of field and every kind of key and relation.

import { SECRET } from '../support/tokens.ts'

export const HIDDEN = 'hush-hush'

const access = { read: 'anyone', create: 'user', update: 'user', delete: 'admin' }

export const definition = {
  auth: { jwt: { secret: SECRET }, keys: { admin: 'key-of-the-admin' } },
  cors: 'https://shop.example',
  methodOverride: true,
  trustProxy: true,
  rateLimit: { requests: 10_000_000 },
  resources: {
    makers: {
      fields: { id: 'uuid', name: 'string(1..20)', email: '?email', parentId: '?ref(makers)' },
      unique: 'name',
      onDelete: { parentId: 'setNull' },
      access,
    },
    shelves: {
      key: 'code',
      fields: { code: 'string(1..8)', 'List Price': '?decimal', limit: '?int' },
      access,
    },
    items: {
      timestamps: true,
      fields: {
        title: 'string',
        makerId: '?ref(makers)',
        price: '?decimal(10,2)',
        stock: 'int = 0',
        serial: '?bigint',
        weight: '?float',
        active: '?bool',
        day: '?date',
        at: '?datetime',
        status: 'enum(draft|live) = draft',
        site: '?url',
        photo: '?bytes',
        'tags?': 'set<string>',
        'sizes?': 'stream<int>',
        extra: '?json',
        'box?': { width: 'float', 'label?': 'string' },
        secret: '?string',
      },
      hidden: 'secret',
      index: ['title', 'price'],
      links: { shelves: 'shelves' },
      access,
    },
    lines: {
      key: ['itemId', 'day'],
      fields: { itemId: 'ref(items)', day: 'date', userId: 'string', note: '?string' },
      owner: 'userId',
      onDelete: { itemId: 'cascade' },
      access: { read: ['owner', 'admin'], create: 'user', update: ['owner', 'admin'], delete: 'owner' },
    },
  },
}

const MAKER = '0b9f6c1e-52a7-4d0e-8a55-3f1d2c4b6a70'

/** For each resource: a sound row, the fields that it cannot do without, keys that are likely to be there, and relations. */
export const RESOURCES = {
  makers: {
    row: { id: MAKER, name: 'Acme', email: 'a@example.com', parentId: MAKER },
    needed: ['name'],
    keys: [MAKER],
    relations: { items: 'items', parent: 'makers', makers: 'makers' },
  },
  shelves: {
    row: { code: 'A1', 'List Price': '1.5', limit: 3 },
    needed: ['code'],
    keys: ['A1', 'a%2Fb'],
    relations: { items: 'items' },
  },
  items: {
    row: {
      id: 1,
      title: 'Lamp',
      makerId: MAKER,
      price: '9.50',
      stock: 3,
      serial: '9007199254740993',
      weight: 1.5,
      active: true,
      day: '2024-02-29',
      at: '2024-02-29T10:00:00Z',
      status: 'live',
      site: 'https://example.com/',
      photo: 'AAEC',
      tags: ['a', 'b'],
      sizes: [1, 2],
      extra: { a: [1, { b: null }] },
      box: { width: 2, label: 'x' },
    },
    needed: ['title'],
    keys: ['1', '2'],
    relations: { maker: 'makers', shelves: 'shelves', lines: 'lines' },
  },
  lines: {
    row: { itemId: 1, day: '2024-02-29', note: 'n' },
    needed: ['itemId', 'day'],
    keys: ['1,2024-02-29', '2,2024-03-01'],
    relations: { item: 'items' },
  },
}

/** Puts back the rows that the odd requests aim at, where they have been deleted. */
export async function restock(client) {
  for (const [name, { row }] of Object.entries(RESOURCES)) {
    await client.post(`/${name}`, name === 'items' ? { ...row, secret: HIDDEN } : row)
  }
  await client.post('/items', { id: 2, title: 'Desk', secret: HIDDEN })
  await client.put('/items/1/shelves/A1')
}

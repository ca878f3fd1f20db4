import fc from 'fast-check'
import { freshDatabase } from '../support/databases.ts'
import { open } from './support.ts'

/** For each field its type, and values that are few enough to tie and odd enough to trip. */
export const FIELDS = {
  text: [
    '?string',
    ['', 'a', 'A', 'a ', 'ab', 'é', 'É', '%', '_', '\\', 'Мост', 'ς', 'Σ', '😀', '\uffee', '10', '9'],
  ],
  code: ['string(..8)', ['a', 'B', 'b', 'a ', 'ß']],
  status: ['?enum(live|draft|Gone)', ['live', 'draft', 'Gone']],
  count: ['?int', [0, -1, 2, 10, 2 ** 40]],
  big: ['?bigint', ['-3', '0', '9007199254740992', '9007199254740993']],
  ratio: ['?float', [0, 0.1, 0.1 + 0.2, 0.3, -1e-7, 1e21, 3]],
  price: ['?decimal(10,2)', ['0.00', '-0.50', '9.99', '10.00', '-10.00']],
  exact: ['?decimal', ['0', '-1.5', '-1.55', '10', '9', '0.10000000000000000001', '0.1']],
  active: ['?bool', [true, false]],
  day: ['?date', ['0999-01-01', '2024-03-10', '2024-12-01']],
  moment: ['?datetime', ['2024-03-10T00:00:00Z', '2024-03-10T00:00:00.5Z', '2024-03-10T00:00:00.000001Z']],
  token: ['?uuid', ['00000000-0000-4000-8000-0000000000ff', 'f0000000-0000-4000-8000-000000000000']],
  blob: ['?bytes', ['', 'AA==', '/w==']],
  tags: ['?set<string>', [[], ['a'], ['A', 'é'], ['a', '%']]],
  groupId: ['?ref(groups)', [1, 2, 3]],
}
const fields = Object.fromEntries(Object.entries(FIELDS).map(([name, [type]]) => [name, type]))
const resources = {
  groups: { fields: { name: '?string', parentId: '?ref(groups)' } },
  labels: { fields: { name: '?string' } },
  items: {
    fields,
    links: { labels: 'labels' },
    index: ['code', 'count', 'price', 'moment', 'active', ['status', 'day']],
  },
}
const groups = [
  { id: 1, name: 'a' },
  { id: 2, name: 'b', parentId: 1 },
  { id: 3, name: null, parentId: 1 },
  { id: 4, name: 'A', parentId: 2 },
]
const labels = ['a', 'B', 'a ', null].map((name, at) => ({ id: at + 1, name }))

export const valueFor = (name) => fc.constantFrom(...FIELDS[name][1])
const storedValue = (name) =>
  fields[name][0] === '?' ? fc.option(valueFor(name), { freq: 3 }) : valueFor(name)
const anyItem = fc.record(Object.fromEntries(Object.keys(FIELDS).map((name) => [name, storedValue(name)])))
const items = fc.sample(anyItem, { seed: 1, numRuns: 40 })

export async function filled(kind) {
  const db = await open(await freshDatabase(kind), { resources })
  await db.insert('groups', ...groups)
  await db.insert('labels', ...labels)
  await db.insert('items', ...items)
  const { table, from, to } = db.tables.items.relations.get('labels').through
  const links = items.flatMap((_, at) =>
    labels.filter(({ id }) => (at * id) % 5 > 2).map(({ id }) => ({ [from.name]: at + 1, [to.name]: id })),
  )
  await db.store.transaction((transaction) => transaction.insert(table, links))
  return db
}

export const check = (numRuns, arbitrary, holds) =>
  fc.assert(fc.asyncProperty(arbitrary, holds), { seed: 7, numRuns })

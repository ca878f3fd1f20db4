import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { MigrationRefused } from '../../src/migration/setup-errors.ts'
import { databases } from '../support/databases.ts'
import { filled, migrate, read, snapshot } from './support.ts'

const UUID = '0190a1b2-c3d4-7e5f-8a9b-0c1d2e3f4a5b'
const INSTANT = '2024-03-10T01:02:30.12Z'

/** Each type, with values that some other types can hold too. */
const VALUES = {
  string: [
    '12',
    '1.50',
    'true',
    '2024-03-10',
    INSTANT,
    UUID,
    'a',
    'it\'s "\\" 😀 ',
    '',
    '007',
    'x'.repeat(900),
  ],
  'string(..4)': ['a', 'A', '12', 'b   '],
  'enum(a|b)': ['a', 'b'],
  int: [0, 1, -12, 2, Number.MAX_SAFE_INTEGER],
  'int(0..2)': [0, 1, 2],
  bigint: ['1', '-12', '9007199254740993'],
  float: [0, 2, 0.1, -1.5, 0.30000000000000004, 1e300],
  decimal: ['100', '-0.125', '12345678901234567890.0123456789'],
  'decimal(4,1)': ['0.0', '10.0', '-1.5'],
  'decimal(22,2)': ['1.00', '0.25', '9007199254740993.00'],
  bool: [true, false],
  date: ['2024-03-10', '0001-01-01'],
  datetime: [INSTANT, '2030-01-10T00:00:00Z'],
  uuid: [UUID],
  bytes: ['AP8=', ''],
  json: ['a', '12', 12, true, ['a'], { z: 1, a: [null] }, INSTANT],
  'stream<string>': [[], ['a', '😀']],
  'ref(parents)': [1, 2],
}
const TYPES = Object.keys(VALUES)
const isJson = (type) => type === 'json' || type.startsWith('stream')

const type = fc.constantFrom(...TYPES)
const place = fc.nat(20)
const edit = fc.oneof(
  { weight: 6, arbitrary: fc.record({ kind: fc.constant('retype'), place, type }) },
  fc.record({ kind: fc.constant('add'), type, optional: fc.boolean(), defaulted: fc.boolean() }),
  {
    weight: 4,
    arbitrary: fc.record({ kind: fc.constantFrom('rename', 'optional', 'unique', 'index', 'remove'), place }),
  },
)
const scenario = fc.record({
  columns: fc.array(
    fc.record({ type, optional: fc.boolean(), picks: fc.array(place, { minLength: 2, maxLength: 2 }) }),
    { minLength: 3, maxLength: 4 },
  ),
  rounds: fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), { minLength: 8, maxLength: 8 }),
})

function resourcesOf(columns) {
  const named = (has) =>
    columns.filter((column) => column[has] && !isJson(column.type)).map(({ name }) => name)
  const written = ({ type, optional, fill }) =>
    `${optional && type !== 'json' ? '?' : ''}${type}${fill === undefined ? '' : ` = ${JSON.stringify(fill)}`}`
  return {
    parents: { fields: { name: '?string' } },
    things: {
      fields: Object.fromEntries(columns.map((column) => [column.name, written(column)])),
      unique: named('unique'),
      index: named('index'),
      renamed: Object.fromEntries(
        columns.filter(({ was, name }) => was && was !== name).map(({ name, was }) => [name, was]),
      ),
    },
  }
}

function edited(columns, edits, newName) {
  const next = columns.map((column) => ({ ...column, was: column.name }))
  for (const { kind, place = 0, type, optional, defaulted } of edits) {
    const column = next[place % next.length]
    if (kind === 'add')
      next.push({ name: newName(), type, optional, fill: defaulted ? VALUES[type][0] : undefined })
    else if (kind === 'retype') Object.assign(column, { type, fill: undefined })
    else if (kind === 'rename') column.name = newName()
    else if (kind !== 'remove') column[kind] = !column[kind]
    else if (next.length > 1) next.splice(next.indexOf(column), 1)
  }
  return next
}

/** What a value says, whichever type spells it: 12, "12" and "12.0" agree, as do a day and its midnight. */
function meaning(value) {
  if (typeof value === 'object') return JSON.stringify(value)
  const text = String(value)
    .replace('T00:00:00Z', '')
    .replace(/^1(\.0)?e\+?300$/, '1e300')
  return /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, '') : text
}

describe.each(databases)('on %s', (kind) => {
  test('each random edit keeps every value, or is refused with the database unchanged', async () => {
    const outcomes = { applied: 0, refused: 0 }
    const property = fc.asyncProperty(scenario, async ({ columns: first, rounds }) => {
      let count = 0
      const newName = () => `f${count++}`
      let columns = first.map((column) => ({ ...column, name: newName() }))
      const picked = ({ type, optional, picks }, row) =>
        optional && picks[row] > 14 ? null : VALUES[type][picks[row] % VALUES[type].length]
      const things = [0, 1].map((row) =>
        Object.fromEntries(columns.map((column) => [column.name, picked(column, row)])),
      )
      const database = await filled(kind, resourcesOf(columns), { parents: [{}, {}], things })
      let rows = await read(database, resourcesOf(columns), 'things')

      for (const edits of rounds) {
        const next = edited(columns, edits, newName)
        const before = await snapshot(database)
        const allowDataLoss = edits.some(({ kind }) => kind === 'remove')
        const refusal = await migrate(database, resourcesOf(next), { allowDataLoss }).then(
          () => undefined,
          (error) => error,
        )
        if (refusal) {
          if (!(refusal instanceof MigrationRefused)) throw refusal
          expect(refusal.message).toMatch(/\b[12] rows?\b/)
          expect(await snapshot(database)).toEqual(before)
          outcomes.refused++
          continue
        }
        expect((await migrate(database, resourcesOf(next), { dryRun: true })).steps).toEqual([])
        const after = await read(database, resourcesOf(next), 'things')
        expect(after.map(({ id }) => id)).toEqual([1, 2])
        for (const { name, was, type, fill, optional } of next) {
          const same = columns.find((column) => column.name === was)?.type === type
          const values = (list, field) => list.map((row) => (same ? row[field] : meaning(row[field])))
          const fallback = fill ?? (type.startsWith('stream') && !optional ? [] : null)
          expect(values(after, name)).toEqual(was ? values(rows, was) : rows.map(() => meaning(fallback)))
        }
        ;[columns, rows] = [next, after]
        outcomes.applied++
      }
    })
    const numRuns = Number(process.env.KAIROS_TEST_RUNS ?? (kind === 'sqlite' ? 12 : 4))
    await fc.assert(property, { seed: 5, numRuns, endOnFailure: true })
    expect(Math.min(outcomes.applied, outcomes.refused)).toBeGreaterThan(numRuns)
  }, 600_000)
})

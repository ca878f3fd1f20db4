// Inference never changes or drops a value without saying so.
import { stringify } from 'csv-stringify/sync'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createApi } from '../../src/rest/index.ts'
import { init } from './commands.ts'
import { workbook } from './workbooks.ts'

const oneOf = (...cells) => fc.constantFrom(...cells)
const integer = fc.integer({ min: -2000, max: 2000 })
const double = fc.double({ min: -180, max: 180, noNaN: true }).map((number) => number + 0)
const joined = (separator, ...parts) => fc.tuple(...parts).map((all) => all.join(separator))
const moment = fc.date({ min: new Date('1990-01-01'), max: new Date('2040-01-01'), noInvalidDate: true })

const TEXTS = [
  integer.map(String),
  double.map(String),
  joined('.', fc.nat(3), oneOf('0', '1', '10', '100', '25', '234')),
  joined(',', fc.nat(20), oneOf('3', '10', '50', '500')),
  joined('.', ...Array(4).fill(fc.integer({ min: 100, max: 255 }))),
  joined('', oneOf('$', '€', '+', '0', '.', '−'), fc.nat(99), oneOf('', '.50', '%')),
  oneOf('1,234.5', '1.234,5', "1'000", '1 000', '(3.20)', '3.20-', '1e+3', '1.23457E+18', '-0', '１２'),
  oneOf('9007199254740993', '12345678901234567890123', '0.12345678901234567891'),
  oneOf('true', 'FALSE', 'yes', 'No'),
  joined('/', fc.integer({ min: 1, max: 28 }), fc.integer({ min: 1, max: 12 }), oneOf('2024', '24')),
  oneOf('2024-03-25', '25.03.2024', '4 Mar 2026', '2024-02-30'),
  moment.map((date) => date.toISOString()),
  oneOf('2026-01-05T08:00:00.120Z', '2026-01-05T08:00:00+01:00', '2026-01-05 08:00'),
  oneOf('A@example.com', 'https://example.com', '123E4567-E89B-12D3-A456-426614174000'),
  oneOf('NA', '-', 'NULL', 'Total', "'=1+1", '=1+1', 'a,b', 'two\nlines', '"a"'),
]

/** Tables whose columns are each mostly of one kind, as real ones are. */
function tables(kinds, seed) {
  const anyCell = fc.oneof(...kinds, fc.constant(null))
  const column = (length) =>
    oneOf(...kinds).chain((kind) =>
      fc.array(fc.oneof({ arbitrary: kind, weight: 9 }, anyCell), { minLength: length, maxLength: length }),
    )
  const table = fc.integer({ min: 1, max: 4 }).chain((length) =>
    fc.array(column(length), { minLength: 1, maxLength: 12 }).map((columns) =>
      Array.from({ length }, (_, row) => ({
        name: `row${row}`,
        ...Object.fromEntries(columns.map((cells, at) => [`c${at}`, cells[row]])),
      })),
    ),
  )
  return fc.sample(table, { seed, numRuns: 25 })
}

/** The digits of a plain number, without zeros that pad it. */
const digits = (text) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text).replace(/^(-?)\./, '$10.')

/** Text has no types, so it may be served as the number or the boolean that it spells. */
function isSame(source, served, type, hasTypes) {
  if (source === served) return true
  if (typeof source === 'object' || served === null) return JSON.stringify(source) === JSON.stringify(served)
  if (hasTypes) return false
  const text = String(source)
  if (typeof served === 'boolean') return text.toLowerCase() === String(served)
  if (typeof served === 'number')
    return text.includes('e') ? Number(text) === served : digits(text) === String(served)
  return (
    text === served ||
    (type.includes('decimal') &&
      Number(text) === Number(served) &&
      (text.includes('e') || digits(text) === digits(served)))
  )
}

const spelling = (cell) => (typeof cell === 'string' ? cell : JSON.stringify(cell)).toLowerCase()

const cellsOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)]
const csv = (delimiter) => (rows) => stringify(cellsOf(rows), { delimiter })
const VALUES = [...TEXTS, integer, double, fc.boolean(), oneOf(0.1 + 0.2, 1e21, 2 ** 53, 1.5)]

test.each([
  ['commas', 'a.csv', csv(','), TEXTS],
  ['semicolons', 'a.csv', csv(';'), TEXTS],
  ['a workbook', 'a.xlsx', (rows) => workbook({ a: cellsOf(rows) }), [...VALUES, oneOf(' a', 'b ')]],
  ['JSON', 'a.json', JSON.stringify, [...VALUES, fc.array(double), fc.record({ at: TEXTS[11], x: double })]],
])(
  'with %s, each cell is served as it was, or the summary names its column',
  async (label, name, write, kinds) => {
    const seen = { same: 0, named: 0 }
    for (const rows of tables(kinds, label.length)) {
      const { output, said, resources } = await init(name, write(rows))
      const api = await createApi(output)
      const { data } = await (await api.fetch(new Request('http://localhost/a'))).json()
      await api.close()
      expect(data).toHaveLength(rows.length)
      for (const field of Object.keys(rows[0])) {
        const type = String(resources.a.fields[field])
        const pairs = rows.map((row, at) => [row[field], data[at][field]])
        const isKept = pairs.every(([source, served]) => isSame(source, served, type, label === 'JSON'))
        const merges = pairs.some(([a, first]) =>
          pairs.some(([b, second]) => first === second && spelling(a) !== spelling(b)),
        )
        seen[isKept && !merges ? 'same' : 'named']++
        // A note that a column stays text is no excuse for changing it.
        if (!isKept || merges)
          expect(said, JSON.stringify(pairs)).toMatch(new RegExp(`^  "${field}" (?!stays text)`, 'm'))
      }
    }
    expect(seen.same).toBeGreaterThan(80)
    if (label !== 'JSON') expect(seen.named).toBeGreaterThan(10)
  },
)

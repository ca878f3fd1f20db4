import { parse } from 'csv-parse/sync'
import { stringify } from 'csv-stringify/sync'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { readRecords } from '../../src/formats/csv/records.ts'
import { readCsvBody, writeCsvBody } from '../../src/ingest/csv-body.ts'
import { resourceOf } from './support.ts'

const seeded = { seed: 8, numRuns: 300 }
const awkward = fc.string({ unit: fc.constantFrom(...'a1 ,;|"\'=+-@#\t\r\n\u00a0\ufeffé😀＝'), maxLength: 6 })
const orNull = (values) => fc.option(values, { freq: 4 })

describe('what Kairos writes', () => {
  const resource = resourceOf({
    text: '?string',
    '=odd, "name"': '?string = x',
    count: '?int',
    ratio: '?float',
    price: '?decimal(30,3)',
    big: '?bigint',
    on: '?bool',
    day: '?date',
    at: '?datetime',
    data: 'json',
    either: '?int|string',
    tags: 'stream<string>',
  })
  const names = resource.fields.map(({ name }) => name)
  const moment = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
  const row = fc.record(
    {
      id: fc.nat(),
      text: orNull(awkward),
      '=odd, "name"': orNull(awkward),
      count: orNull(fc.maxSafeInteger()),
      ratio: orNull(fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0)),
      price: orNull(
        fc.tuple(fc.integer(), fc.integer({ min: 100, max: 999 })).map((parts) => parts.join('.')),
      ),
      big: orNull(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String)),
      on: orNull(fc.boolean()),
      day: orNull(moment.map((date) => date.toISOString().slice(0, 10))),
      at: orNull(moment.map((date) => date.toISOString())),
      data: fc.oneof(
        awkward,
        fc.constantFrom(null, -1, '1', 'null', 2n ** 70n),
        fc.dictionary(awkward, fc.array(awkward)),
      ),
      either: orNull(fc.oneof(fc.integer(), fc.integer().map(String), awkward)),
      tags: fc.array(awkward),
    },
    { noNullPrototype: true },
  )
  const tables = fc.array(row, { maxLength: 4 })

  test('reads back equal', () => {
    const readsBack = (rows) => {
      const body = readCsvBody(Buffer.from(writeCsvBody(rows, names, resource)), resource)
      expect(body.faults).toEqual([])
      expect(body.rows).toEqual(rows)
    }
    fc.assert(fc.property(tables, readsBack), seeded)
  })

  test('is a table to csv-parse, in which only a number begins as a formula does', () => {
    const isHarmless = (rows) => {
      const records = parse(writeCsvBody(rows, names, resource))
      expect(records).toHaveLength(rows.length + 1)
      const risky = records.flat().filter((cell) => /^[\t\r]|^\s*[=+\-@]/.test(cell))
      expect(risky.filter((cell) => !/^-\d[\d.]*(e[+-]\d+)?$/.test(cell))).toEqual([])
    }
    fc.assert(fc.property(tables, isHarmless), seeded)
  })

  test.each([
    [null, ''],
    ['', '""'],
    ['=1+1', "'=1+1"],
    ["'=1+1", "''=1+1"],
    ["'tis", "'tis"],
    ['-2+3', "'-2+3"],
    [-5, '-5'],
    ['-12.50', '-12.50'],
    [' a', '" a"'],
    [{ a: [1] }, '"{""a"":[1]}"'],
  ])('has %j as %s', (value, cell) => {
    expect(writeCsvBody([{ id: 1, value }], ['id', 'value'])).toBe(`id,value\r\n1,${cell}\r\n`)
  })

  test('takes __proto__ as a column like any other', () => {
    const odd = resourceOf(JSON.parse('{ "__proto__": "string" }'))
    const rows = [JSON.parse('{ "__proto__": "x" }')]
    const text = writeCsvBody(rows, ['__proto__'], odd)
    expect(readCsvBody(Buffer.from(text), odd).rows.map(Object.entries)).toEqual([[['__proto__', 'x']]])
  })
})

describe('records', () => {
  test('are those that csv-stringify wrote, wherever the text is cut into pieces', () => {
    const tables = fc.array(fc.array(awkward, { minLength: 1, maxLength: 3 }), { maxLength: 5 })
    const lineEnds = fc.constantFrom('\n', '\r\n', '\r')
    const agree = (table, lineEnd, size) => {
      const text = stringify(table, { quoted: true, quoted_empty: true, record_delimiter: lineEnd })
      const pieces = text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []
      const records = [...readRecords(pieces, ',')]
      expect(records.map(({ cells }) => cells)).toEqual(table)
      expect(records).toEqual([...readRecords([text], ',')])
    }
    fc.assert(fc.property(tables, lineEnds, fc.integer({ min: 1, max: 7 }), agree), seeded)
  })

  test('know their lines, past empty ones and line breaks in cells', () => {
    const records = [...readRecords(['a\r\n\r\n"b\nc\r\nd"\n,,\ne'], ',')]
    expect(records.map(({ line }) => line)).toEqual([1, 3, 7])
  })

  test('keep a quote inside a cell, and any quote of tab-separated text that has no quoting', () => {
    const cells = (text, delimiter) => [...readRecords([text], delimiter)][0].cells
    expect(cells('5" disk,b', ',')).toEqual(['5" disk', 'b'])
    expect(cells('"Yes" he said\tb', '\t')).toEqual(['"Yes" he said', 'b'])
  })

  test('refuse a row of more cells than any table has', () => {
    expect(() => [...readRecords(['a\n', ','.repeat(20_000)], ',')]).toThrow(/Line 2.*limit of 20000 cells/)
  })

  test.each([
    ['a,b\n1,"open\n2,3\n', 'Line 2, column 3: this quote is never closed'],
    ['a,b\n1,"a "b" c"\n', 'Line 2, column 3: this cell goes on after its closing quote'],
  ])('refuse %j', (text, message) => {
    expect(() => [...readRecords([text], ',')]).toThrow(message)
  })
})

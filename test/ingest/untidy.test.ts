import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { textFromLine } from '../../src/formats/csv/records.ts'
import { folder, kairos } from '../support/command.ts'
import { columnOf, importInto, init, lines } from './commands.ts'
import { read } from './support.ts'

async function initCsv(text, flags = {}) {
  const { rows, resources, said } = await init('a.csv', lines(text), flags)
  return { rows: rows.a, fields: resources.a.fields, said }
}

const importCsv = (fields, text, flags = {}) => importInto(fields, lines(text), flags)

describe('the header', () => {
  test.each([
    '2024-03-25,Coffee,-3.20 / 2024-03-26,Rent,-700.00',
    'Coffee;-3,20;96,80 / Rent;-700,00;3,00',
    '1,Ann / 2,Bob',
    'Ann,ann@example.com / Bob,bob@example.com',
    '25.03.24\tTea / 26.03.24\tRent',
    'Tea,, / Rent,x,7 / Soap,y,3',
    '5.5 / 6.5',
  ])('%j has none: the fault names --no-header, which keeps every row', async (text) => {
    await expect(initCsv(text)).rejects.toThrow(/--no-header/)
    const { rows, fields } = await initCsv(text, { header: false })
    expect([rows.length, Object.keys(fields)[0]]).toEqual([text.split(' / ').length, 'column1'])
  })

  test.each([
    'country,2022,2023 / France,1.5,2 / Spain,2,3',
    'size,10,20 / S,5,6 / M,7,8',
    'Ann,Bath / Bob,Bath / Cy,York',
  ])('%j may have none, and the summary says so', async (text) => {
    const { rows, said } = await initCsv(text)
    expect([rows.length, said]).toEqual([2, expect.stringContaining('--no-header')])
  })

  test.each([
    [',amount / North,1 / South,3', 'amount'],
    [',town / a,Bath / b,York', 'town'],
    ['Sales, / ,amount / 0,1 / 1,3', 'amount'],
    [',0 / a,1.5 / b,2.5', '0'],
    [',Sales / region,amount / North,1 / South,3', 'amount'],
    [
      'Account,4711, / Period,March, / ,, / date,text,amount / 2024-03-25,Tea,-3.20 / 2024-03-26,Rent,-7',
      'amount',
    ],
    ['Account,4711 / Period,March / date,text,amount / 2024-03-25,Tea,-3.20 / 2024-03-26,Rent,-7', 'amount'],
    ['Account;4711 / Period;March /  / date;amount / 2024-03-25;-3,20 / 2024-03-26;-7', 'amount'],
    ['Report,Staff /  / name,town,job / Ann,Bath,cook / Bob,York,vet', 'job'],
    ['name,score / Ann,absent / Bob,5', 'score'],
  ])('is found in %j', async (text, field) => {
    const { rows, fields } = await initCsv(text)
    expect([rows.length, Object.keys(fields)]).toEqual([2, expect.arrayContaining([field])])
  })

  test.each([
    'Report,Staff, / name,town,job / Ann,Bath,cook',
    'Bank,Acme /  / date,amount / 2024-03-25,1 / 2024-03-26,2',
    'Report,Staff / name,town,job / Ann,Bath,cook',
  ])('is in doubt in %j, and a message names --header-line', async (text) => {
    const { said, message } = await initCsv(text).catch((error) => error)
    expect(said ?? message).toContain('--header-line')
  })

  test('--header-line counts every line, and does not parse those above it', async () => {
    const text = '"Spring" list, by day\r\n\r\na;b\r\n1;2'
    expect((await initCsv(text, { headerLine: 3 })).rows).toEqual([{ id: 1, a: 1, b: 2 }])
    expect((await importCsv({ a: 'int', b: 'int' }, text, { headerLine: 3 })).rows).toEqual([
      { id: 1, a: 1, b: 2 },
    ])
    for (const headerLine of [2, 9])
      await expect(initCsv(text, { headerLine })).rejects.toThrow(/nothing on the line/)
  })

  test('lines are skipped alike wherever the text is cut into pieces', () => {
    const texts = fc.string({ unit: fc.constantFrom('a', '\r', '\n') })
    const agree = (text, size, line) => {
      const pieces = text.match(new RegExp(`.{1,${size}}`, 'gs')) ?? []
      const expected = text.split(/(?<=\n|\r(?!\n))/).slice(line - 1)
      expect([...textFromLine(pieces, line)].join('')).toBe(expected.join(''))
    }
    const small = fc.integer({ min: 1, max: 4 })
    fc.assert(fc.property(texts, small, small, agree), { seed: 8, numRuns: 300 })
  })

  test('an import with none takes the fields in order, with the id only if there is a column for it', async () => {
    const fields = { name: 'string', age: 'int' }
    await expect(importCsv(fields, 'Ann,31')).rejects.toThrow(/--no-header/)
    expect(await importCsv(fields, 'Ann,31', { header: false })).toEqual({
      rows: [{ id: 1, name: 'Ann', age: 31 }],
      said: expect.stringContaining('read as name, age.'),
    })
    expect((await importCsv(fields, '7,Ann,31', { header: false })).rows).toEqual([
      { id: 7, name: 'Ann', age: 31 },
    ])
  })
})

test.each([
  ['n,x,price / A,2,1.5 / B,"2,3",2.25 / C,"1,10",4', ['2', '2,3', '1,10'], /stays text.*--decimal comma/],
  ['n,floors,x / A,"2,3","12,500"', ['12.500'], /"12,500" became.*--decimal point/],
  ['floors,price,x / "2,3",1.5,"12,500"', [12500], /"12,500" became 12500.*--decimal comma/],
  ['n,x / A,"2,50" / B,"3,00"', ['2.50', '3.00'], /--decimal point/],
  ['n;x / A;192.168.100.200 / B;10.100.200.250', ['192.168.100.200', '10.100.200.250'], /IP address/],
  ['n;x / A;1.200.100.200 / B;1.412.360.000', [1200100200, 1412360000], /became 1200100200/],
  ['host;x / 10.100.200.250;1.234', ['1.234'], /ambiguous/],
  ['n,x / A,1.1 / B,1.10', [1.1, 1.1], /"1.10" is the same as 1.1/],
  ['n,x / A,1 / B,1.0', [1, 1], /"1.0" is the same as 1\./],
  ['n,x / A,.097 / B,-.5', [0.097, -0.5]],
  ['n,x / A,$12.50 / B,($3.00)', ['12.50', '-3.00'], /"\$12.50" became 12.50/],
  ['n;x / A;+50,00 / B;-3,20', ['50.00', '-3.20'], /became 50.00/],
  ['n,x / A,−5 / B,１２', [-5, 12], /became -5/],
  ['n,x / A,$12.50 / B,€9.00', ['$12.50', '€9.00'], /several currencies/],
  ['n,x / A,12% / B,5%', ['12%', '5%'], /"12%" on line 2/],
  ['n,x / A,3750 / B,NA / C,3250', ['3750', 'NA', '3250'], /"NA" on line 3.*--null NA/],
  ['n,x / A,5 / B,about 7', ['5', 'about 7'], /"about 7" on line 3/],
  ['n,x / A,5 / B,10²', ['5', '10²'], /"10²" on line 3/],
  ['n,x / A,EU / B,NA', ['EU', 'NA']],
  ['n,x / A,yes / B,no', [true, false], /"yes" became true/],
  ['n,x / A,true / B,\\N', ['true', '\\N'], /--null '\\N'/],
  ['n,x / A,2024-03-25 / B,soon', ['2024-03-25', 'soon'], /"soon" on line 3 is not a date/],
  ['n,x / A,25.03.24', ['25.03.24'], /--years-from 1950/],
  ['n,x / A,2026-01-05T08:00:00.120Z', ['2026-01-05T08:00:00.120Z'], /datetime would fit.*00.12Z/],
  ['n,x / A,2026-01-05 08:00', ['2026-01-05 08:00'], /datetime would fit/],
  ["n,x / A,'=1+1", ['=1+1'], /apostrophe/],
])('the column x of %j', async (text, values, note) => {
  const { rows, said } = await initCsv(text)
  expect(columnOf(rows, 'x')).toEqual(values)
  expect(said.split('\n').filter((line) => line.startsWith('  "x"'))).toEqual(
    note ? [expect.stringMatching(note)] : [],
  )
})

test("a spreadsheet's count of days is pointed out", async () => {
  expect((await initCsv('n,orderDate / A,45376')).said).toMatch(/"orderDate".*count of days/)
})

describe('numbers and moments in JSON', () => {
  const row = {
    lat: 51.28676016315083,
    in: { x: 0.30000000000000004, all: [1.2345678901234566e-7, 1] },
    big: 1e20,
  }
  const rows = [row, { ...row, lat: 51.5, big: 1.5 }]

  test.each([
    ['a.json', JSON.stringify(rows)],
    ['a.jsonl', rows.map((each) => JSON.stringify(each)).join('\n')],
    ['db.json', JSON.stringify({ a: rows })],
  ])('a full double in %s is a float at any depth', async (name, text) => {
    const { resources, rows: stored } = await init(name, text)
    expect(resources.a.fields).toEqual({
      lat: 'float',
      in: { x: 'float', all: 'stream<float>' },
      big: 'float',
    })
    expect(stored.a).toMatchObject(rows)
  })

  test('the summary names each place whose numbers are sent as text, and no other', async () => {
    const long = '0.12345678901234567891'
    const { said, resources } = await init(
      'db.json',
      `{"a":[{"in":{"x":${long}},"x":"${long}"}],"b":[${long}]}`,
    )
    expect(said.match(/"[\w.]+"(?= has numbers)/g)).toEqual(['"in.x"', '"value"'])
    expect(resources.a.fields.x).toBe('string')
  })

  test('the summary says why a moment that JavaScript wrote stays text', async () => {
    const moments = ['2026-01-05T08:00:00.123Z', '2026-01-05T08:00:00.120Z']
    const { said, rows: stored } = await init(
      'db.json',
      JSON.stringify({ a: moments.map((at) => ({ at, in: { at } })) }),
    )
    expect(columnOf(stored.a, 'at')).toEqual(moments)
    expect(said.match(/"[\w.]+"(?= stays text. The type datetime would fit.*00\.120Z)/g)).toEqual([
      '"at"',
      '"in.at"',
    ])
  })

  test.each([
    ['[{"a": NaN}]', /NaN is not a JSON value/],
    ['[{"a": -Infinity}]', /Infinity is not a JSON value/],
    ['```json\n[{"a": 1}]\n```', /code fence/],
  ])('%j is refused with its cause', async (text, message) => {
    await expect(init('a.json', text)).rejects.toThrow(message)
  })
})

describe('rows that are not data', () => {
  const fields = { item: 'string', qty: '?int', price: '?decimal(10,2)' }
  const start = 'item,qty,price / a,1,2.50 / b,2,5.00'

  test.each([
    [`${start} / Total,3,7.50`, /Line 4 looks like a total.*--skip-last 1/],
    [`${start} / Subtotal,3,7.50 / c,4,1.00 / Total,7,8.50`, /line 4, line 6/],
    [`${start} / Printed on 5 May,,`, /Line 4 has only its first cell.*--skip-last 1/],
  ])('%j gets a notice from both commands', async (text, notice) => {
    expect((await initCsv(text)).said).toMatch(notice)
    expect((await importCsv(fields, text)).said).toMatch(notice)
  })

  test('a total is found by its sums, and not by its label', async () => {
    expect((await initCsv(`${start} / Yhteensä,3,7.50`)).said).toContain('Line 4 looks like a total')
    for (const text of [`${start} / Total,9,1.00`, 'item,qty / a,1 / b,2 / c,3']) {
      expect((await initCsv(text)).said).not.toContain('total')
    }
  })

  test.each(['item,qty,price', '\ufeff"item","qty","price"'])(
    'the header %j of a second export is skipped',
    async (header) => {
      const text = `${start} / ${header} / c,4,1.00`
      for (const { rows, said } of [await initCsv(text), await importCsv(fields, text)]) {
        expect([columnOf(rows, 'qty'), said]).toEqual([
          [1, 2, 4],
          expect.stringContaining('line 4, which repeats'),
        ])
      }
    },
  )

  test('a footer or a short row is a fault that names the flags', async () => {
    await expect(initCsv(`${start} / Printed on 5 May`)).rejects.toThrow(/--pad-rows.*--skip-last/)
    await expect(importCsv({ n: 'int', a: 'int', b: 'int' }, 'n,a,b / 1,2,3 / Printed,,')).rejects.toThrow(
      /--skip-last/,
    )
  })

  test('--skip-last leaves out lines that are not empty, even with stray quotes, and --pad-rows fills the rest', async () => {
    const text = 'item;qty;price / a;1 / b / c /  / "Printed" on 5 May / ;; / Page 1 /  / '
    const flags = { skipLast: 2, padRows: true }
    for (const { rows } of [await initCsv(text, flags), await importCsv(fields, text, flags)]) {
      expect(columnOf(rows, 'qty')).toEqual([1, null, null])
    }
    await expect(importCsv(fields, text, { ...flags, skipLast: 1 })).rejects.toThrow(/closing quote/)
  })
})

test('an import of several currencies names the column', async () => {
  const prices = (text) => importCsv({ price: 'decimal(10,2)' }, text)
  expect((await prices('price / $12.50 / €9.00 / ¥300')).said).toContain(
    '"price" has amounts in several currencies ($, €, ¥)',
  )
  expect((await prices('price / $12.50 / 9.00')).said).toBe('Imported 2 rows into things.')
})

test.each(['NA', 'NULL', '\\N', '-'])('the fault of %s names --null, which makes it null', async (mark) => {
  const text = `n,x / 1,${mark} / 2,5`
  const fields = { n: 'int', x: '?int' }
  await expect(importCsv(fields, text)).rejects.toThrow(/--null/)
  const flags = { null: ['other', mark] }
  for (const { rows } of [await initCsv(text, flags), await importCsv(fields, text, flags)]) {
    expect(columnOf(rows, 'x')).toEqual([null, 5])
  }
})

test.each([
  [
    ['25.03.24', '01.01.50', '31.12.49'],
    ['2024-03-25', '1950-01-01', '2049-12-31'],
  ],
  [
    ['3/4/24', '3/25/99'],
    ['2024-03-04', '1999-03-25'],
  ],
  [
    ['25-Mar-24', 'Mar 4 00', '2024-03-25'],
    ['2024-03-25', '2000-03-04', '2024-03-25'],
  ],
])('the fault of %j names --years-from, which reads them', async (cells, days) => {
  const text = ['day', ...cells].join(' / ')
  await expect(importCsv({ day: 'date' }, text)).rejects.toThrow(/--years-from/)
  const flags = { yearsFrom: 1950 }
  for (const { rows } of [await initCsv(text, flags), await importCsv({ day: 'date' }, text, flags)]) {
    expect(columnOf(rows, 'day')).toEqual(days)
  }
})

test.each([
  ['<html><body><table> / <tr><td>a</td>', /HTML/],
  ['\ufeff / <!DOCTYPE html> / <p>a', /HTML/],
  ['<TABLE border=1><TR><TD>a</TD></TR>', /HTML/],
  ['<?xml version="1.0"?> / <Workbook>', /XML/],
])('%j is refused as markup', async (text, message) => {
  await expect(init('a.xls', lines(text))).rejects.toThrow(message)
  await expect(importCsv({ a: 'string' }, text)).rejects.toThrow(message)
})

test('a request body keeps a line like its header, and its faults name no flag', () => {
  expect(read({ a: 'string', b: 'string' }, 'a,b\na,b').rows).toEqual([{ a: 'a', b: 'b' }])
  for (const text of ['n,day\nNA,25.03.24\nPrinted', 'Ann,31']) {
    const { faults } = read({ n: '?int', day: '?date' }, text)
    expect(faults).not.toEqual([])
    expect(faults.join()).not.toContain('--')
  }
})

test('the built commands take the flags', async () => {
  const cwd = folder({
    'a.csv': lines('List / day,n / 25.03.24,NA / 26.03.24,- / 27.03.24 / 28.03.24,5 / End'),
  })
  const run = (line) =>
    kairos(`${line} --skip-last 1 --pad-rows --null NA --null - --years-from 1950`.split(' '), { cwd })
  expect((await run('init --from a.csv --header-line 2')).stdout).toContain('a: 4 rows\n  day: date, n: ?int')
  expect((await run('import a a.csv')).stdout).toBe('Imported 4 rows into a.\n')
  expect((await run('init --from a.csv --no-header -o b.yaml')).stdout).toContain('a: 6 rows')
})

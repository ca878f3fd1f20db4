import { describe, expect, test } from 'vitest'
import { readCsvBody } from '../../src/ingest/csv-body.ts'
import { read, resourceOf, windows1252 } from './support.ts'

describe('a file as people save it', () => {
  const fields = { name: 'string', unitPrice: 'decimal(10,2)', sold: 'bool', day: 'date', note: '?string' }
  const rows = [
    { name: 'Café, l’été', unitPrice: '1234.50', sold: true, day: '2026-01-31', note: '5 €' },
    { name: 'Zoë', unitPrice: '-3.00', sold: false, day: '2026-03-04', note: null },
  ]
  const clean =
    'name,unitPrice,sold,day,note\n"Café, l’été",1234.50,true,2026-01-31,5 €\nZoë,-3,false,2026-03-04,\n'
  const german =
    'Name;Unit Price;Sold;Day;Note\r\nCafé, l’été;1.234,50;WAHR;31.01.2026;5 €\r\nZoë;-3;FALSCH;04.03.2026;\r\n'
  const tabs = german.replaceAll(';', '\t')

  test.each(
    Object.entries({
      clean,
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16 with tabs': Buffer.from(`\ufeff${tabs}`, 'utf16le'),
      'UTF-16, big end first': Buffer.from(`\ufeff${clean}`, 'utf16le').swap16(),
      'UTF-16 with no mark': Buffer.from(clean, 'utf16le'),
      'Windows-1252': windows1252(german),
      'old Mac line ends': clean.replaceAll('\n', '\r'),
      'no last line end': clean.trimEnd(),
      semicolons: german,
      bars: german.replaceAll(';', '|'),
      'sep=': `\ufeffsep=~\n${german.replaceAll(';', '~')}`,
      'a title': `Sales, by day\n\n${german}`,
      'a title that is a field': `Name,,,,\n,,,,\n${clean}`,
      comments: `# Exported: today\n# By: "us"\n${clean}`,
      'stray spaces': clean.replace('name,unitPrice', ' NAME , unit_price ').replace(',true,', ', true ,'),
      'empty rows': `\n\n${clean.replace('\nZoë', '\n\n  \n,,,,\nZoë')},,,,\n\n`,
      'empty columns': clean.replaceAll('\n', ',,\n'),
      'an empty first column': german.replace(/^(?=.)/gm, ';'),
      'every cell quoted': `${german}; ;;;`.replace(
        /^.+$/gm,
        (line) => `"${line.replace('; ;', ';;').replaceAll(';', '","')}"`,
      ),
      'American numbers and dates': clean
        .replace('1234.50,true,2026-01-31', '"$1,234.50",Yes,1/31/2026')
        .replace('-3,false,2026-03-04', '(3.00),0,3/4/2026'),
    }),
  )('with %s', (_, text) => {
    expect(read(fields, text)).toEqual({ rows, faults: [] })
  })
})

const column = (type, cells, { delimiter = ';', contentType = undefined } = {}) => {
  const text = [`n${delimiter}value`, ...cells.map((cell) => `1${delimiter}"${cell}"`)].join('\n')
  const { rows, faults } = read({ n: 'int', value: type }, text, contentType)
  return faults[0] ?? rows.map(({ value }) => value)
}

test.each([
  ['float', ['1 234,5', '1\u00a0234,5', "1'234.5", '1,234.5', '1.234,5', '1.2345E+3'], 1234.5],
  ['float', ['-0.5', '−0,5', '(0.5)', '0.5-', '-.5', '-€0.50'], -0.5],
  [
    'int',
    ['1234567', '1,234,567', '1.234.567', '12,34,567', '+1234567', '1234567.0', '１２３４５６７'],
    1234567,
  ],
  ['bigint', ['9007199254740993', '9,007,199,254,740,993'], '9007199254740993'],
  [
    'decimal(30,2)',
    ['1234567890123456789012.34', '1.234.567.890.123.456.789.012,34'],
    '1234567890123456789012.34',
  ],
  ['bool', ['TRUE', 'yes', '1', 'Y', 't'], true],
  ['bool', ['False', 'NO', '0', 'n', 'off'], false],
  ['enum(draft|live)', ['live', 'Live', 'LIVE'], 'live'],
  [
    'date',
    ['2026/3/4', '4 Mar 2026', '04-MAR-2026', 'March 4th, 2026', 'Wed, 4 March 2026', '20260304'],
    '2026-03-04',
  ],
  ['date', ['04.03.2026', '2026-03-04 00:00:00', '2026年3月4日'], '2026-03-04'],
  [
    'datetime',
    [
      '2026-03-14 13:05',
      '3/14/2026 1:05:00 PM',
      '2026-03-14T14:05:00+0100',
      '2026-03-14 08:05:00-05',
      '14 Mar 2026 13:05 UTC',
    ],
    '2026-03-14T13:05:00Z',
  ],
  ['datetime', ['2026-03-14', '3/14/2026 12:00 AM'], '2026-03-14T00:00:00Z'],
  ['string', ['01234'], '01234'],
  ['json', ['plain words'], 'plain words'],
])('a %s may be spelt %j', (type, cells, value) => {
  expect(column(type, cells)).toEqual(cells.map(() => value))
})

test.each([
  ['int', '1.5', /integer|whole/],
  ['int', '9007199254740993', /2:3/],
  ['int', '1,2,3', /Expected/],
  ['float', 'NaN', /Expected/],
  ['float', '12%', /Expected/],
  ['float', '1e999', /Expected/],
  ['bigint', '1.23457E+18', /last digits are lost/],
  ['decimal(10,2)', '0.125', /at most 2 digits/],
  ['bool', 'maybe', /Expected/],
  ['date', '31/02/2026', /day that exists/],
  ['date', '2026-03-04 10:00', /Expected a date/],
  ['date', '3/4/26', /year has only two digits/],
  ['date', '46085', /count of days/],
  ['set<string>', 'a, b', /Expected JSON/],
  ['json', '[1,', /Expected JSON/],
])('a %s cannot be %s', (type, cell, message) => {
  expect(column(type, [cell])).toMatch(message)
})

describe('a cell with two readings', () => {
  test('is settled by any other cell of its column, however late', () => {
    expect(column('date', [...Array(200).fill('03/04/2026'), '13/04/2026'])[0]).toBe('2026-04-03')
    expect(column('date', ['03/04/2026', '04/13/2026'])[0]).toBe('2026-03-04')
    expect(column('float', ['1.234', '2,5'], { delimiter: ',' })).toEqual([1234, 2.5])
    expect(column('float', ['1.234', '2.5'])).toEqual([1.234, 2.5])
  })

  test('is settled by another column of its kind, but not by text', () => {
    const text = 'a;b\n03/04/2026;25/12/2026'
    expect(read({ a: 'date', b: 'date' }, text).rows[0].a).toBe('2026-04-03')
    expect(read({ a: 'date', b: 'string' }, text).faults[0]).toMatch(/ambiguous/)
  })

  test('is read by custom only where that is safe', () => {
    expect(column('float', ['1.234'], { delimiter: ',' })).toEqual([1.234])
    expect(column('int', ['1,000'], { delimiter: ',' })).toEqual([1000])
    expect(column('int', ['1.000'])).toEqual([1000])
    expect(column('int', ['1.000'], { delimiter: ',' })).toMatch(/ambiguous/)
  })

  test.each([
    ['date', '03/04/2026', 'date-order=dmy', '2026-04-03'],
    ['date', '03/04/2026', 'date-order=mdy', '2026-03-04'],
    ['float', '1,234', 'decimal=comma', 1.234],
    ['float', '1.234', 'decimal=comma', 1234],
    ['float', '1,234', 'decimal=point', 1234],
  ])('is otherwise a fault: the %s %s names %s', (type, cell, setting, value) => {
    expect(column(type, [cell])).toMatch(new RegExp(`^2:3 "${cell}" is ambiguous.*${setting}`))
    expect(column(type, [cell], { contentType: `text/csv; ${setting}` })).toEqual([value])
  })

  test('is a fault where the column has both orders', () => {
    expect(column('date', ['13/04/2026', '04/13/2026'])).toMatch(/^3:3 .* day first, as line 2 does/)
  })
})

describe('empty cells', () => {
  const fields = { a: '?string', b: 'string = x', c: '?int = 1', d: 'int = 2' }

  test('are null where they can be, and else get the default', () => {
    expect(read(fields, 'id,a,b,c,d\n1,,,,').rows).toEqual([{ id: 1, a: null, b: 'x', c: null, d: 2 }])
  })

  test('in quotes are the empty text', () => {
    expect(read(fields, 'a,b,c,d\n"","","",""').rows).toEqual([{ a: '', b: '', c: null, d: 2 }])
  })
})

test.each([
  ['title,pagse\nEmma,1', /^1:7 The column "pagse" is not a field of things. Did you mean "pages"/],
  ['title,pages,Title\na,1,b', /^1:13 A second column/],
  ['title,pages\nEmma, a novel,1', /^2:15 This row has 3 cells, and the header has 2/],
  ['title,pages\nEmma', /^2:5 This row has 1 cell,/],
  ['title,pages,\nEmma,1,x', /^2:8 This cell is in a column that has no name/],
  ['title,pages\n"Two\nlines",many', /^3:8 Expected/],
  ['title,pages\n,1', /^2:1 /],
  ['Emma,474\nUlysses,730', /^1:1 The column "Emma"/],
])('%j has a fault at its place', (text, fault) => {
  expect(read({ title: 'string', pages: 'int' }, text).faults[0]).toMatch(fault)
})

describe('other encodings', () => {
  const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
  const russian = bytes('name\nok\n', [0xcc, 0xee, 0xf1, 0xf2])

  test.each([
    ['Cyrillic', russian, /Line 3, column 1: .*not look like Windows-1252.*charset=/],
    ['Polish', bytes('name\n', [0xa3, 0xf3, 0x64, 0x9f]), /not look like Windows-1252/],
    ['Japanese', bytes('name\n', [0x93, 0x8c, 0x8b, 0x9e]), /not look like Windows-1252/],
    ['a stray byte in UTF-8', bytes('name\nCafé\nZo', [0xeb]), /Line 3, column 3: this is not UTF-8/],
    ['a workbook', bytes('PK', [3, 4]), /workbook/],
    ['nothing', bytes(''), /no header/],
  ])('%s is refused', (_, text, message) => {
    expect(() => read({ name: 'string' }, text)).toThrow(message)
  })

  test('are read once they are named', () => {
    expect(read({ name: 'string' }, russian, 'text/csv; charset=windows-1251').rows[1].name).toBe('Мост')
  })
})

test('a body past the limit of rows is refused', () => {
  const send = (text) => readCsvBody(Buffer.from(text), resourceOf({ a: 'int' }), { maxRows: 2 })
  expect(send('a\n1\n2').rows).toHaveLength(2)
  expect(() => send('a\n1\n2\n3')).toThrow(/Line 4.*limit of 2 rows/)
})

import { readFileSync } from 'node:fs'
import { strToU8, zipSync } from 'fflate'
import { writeXlsx } from 'hucre'
import { describe, expect, test } from 'vitest'
import { folder, kairos } from '../support/command.ts'
import { columnOf, importInto, init } from './commands.ts'
import { workbook } from './workbooks.ts'

// LibreOffice saved these. Each has a hidden sheet, an empty one, and then the sheets Shops and Staff.
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url))
const shops = fixture('shops.xlsx')

describe('a workbook that LibreOffice saved', () => {
  test.each([
    ['shops.xlsx', '1815-12-23'],
    ['shops-1904.xlsx', '1999-12-31'],
  ])('%s gives the stored values of its first visible sheet that has cells', async (name, opened) => {
    const { resources, rows, said } = await init('shops.xlsx', fixture(name))
    expect(resources.shops.fields).toMatchObject({
      opened: 'date',
      visited: 'datetime',
      open: 'bool',
      sum: 'float',
    })
    expect(rows.shops.map(Object.values)).toEqual([
      [
        1,
        'Café Nord',
        'North',
        '01420',
        '2024-03-25',
        '2024-03-25T13:05:00Z',
        '09:30:00',
        '36:00:00',
        true,
        1234.5,
        0.125,
        2469,
        'Café Nord!',
      ],
      [
        2,
        'Zoë',
        'North',
        '90210',
        opened,
        '2024-03-26T00:00:00Z',
        '00:00:00',
        '08:15:00',
        false,
        1.234,
        0.5,
        2.468,
        'Zoë!',
      ],
    ])
    expect(said).toMatch(/Read the sheet "Shops".*--sheet.*"Staff"/)
    expect(said).toMatch(/"region" has cells that are merged/)
    expect(said).toMatch(/"visited" has times with no zone/)
  })

  test('--decimal does not apply to its numbers', async () => {
    const fields = { area: 'int', opened: 'datetime', rent: 'decimal(10,3)' }
    expect((await importInto(fields, shops, { skipUnknown: true, decimal: 'comma' })).rows).toEqual([
      { id: 1, area: 1420, opened: '2024-03-25T00:00:00Z', rent: '1234.500' },
      { id: 2, area: 90210, opened: '1815-12-23T00:00:00Z', rent: '1.234' },
    ])
  })

  test.each([
    ['staff', 'name'],
    ['4', 'name'],
    ['Lookup', 'code'],
  ])('--sheet %s reads that sheet', async (sheet, field) => {
    expect((await init('a.xlsx', shops, { sheet })).resources.a.fields).toHaveProperty(field)
  })

  test('the error of a formula is a fault at its row and column, a notice, or null', async () => {
    const staff = (rate, flags = {}) =>
      importInto({ name: 'string', rate }, shops, { sheet: 'Staff', ...flags })
    await expect(staff('?float')).rejects.toThrow(/data:3:2: rate: .*\n.*--null '#DIV\/0!'/)
    expect((await staff('string')).said).toMatch(/"rate" has formula errors, such as "#DIV\/0!" on line 3/)
    expect(columnOf((await staff('?float', { null: ['#DIV/0!'] })).rows, 'rate')).toEqual([0.25, null])
  })

  test('the built command reads it from a file and from standard input', async () => {
    const cwd = folder({ 'shops.xlsx': shops })
    expect(await kairos(['init', '--from', 'shops.xlsx', '--sheet', 'Staff'], { cwd })).toMatchObject({
      code: 0,
    })
    const imported = await kairos(['import', 'shops', '-', '--sheet', 'Staff'], { cwd, input: shops })
    expect(imported).toMatchObject({ code: 0, stdout: 'Imported 2 rows into shops.\n' })
  })
})

test.each([
  ['noise', [0.1 + 0.2, 1.1 * 3], [0.3, 3.3], /floating-point noise/],
  ['full doubles', [51.28676016315083, 1e-7], [51.28676016315083, 1e-7]],
  [
    'padded codes',
    [
      { value: 12345678, format: '00000\\-0000' },
      { value: 42, format: '"A-"0000' },
    ],
    ['01234-5678', 'A-0042'],
  ],
  [
    'rounding formats',
    [
      { value: 1234.567, format: '#,##0' },
      { value: 2, format: '00.0' },
    ],
    [1234.567, 2],
  ],
  ['a currency that looks like a date format', [{ value: 1234.56, format: '0.00 [$din.-81A]' }], [1234.56]],
  [
    'two currencies',
    [
      { value: 1, format: '"$"0.00' },
      { value: 2, format: '[$€-407]0.00' },
    ],
    [1, 2],
    /several currencies \(\$, €\)/,
  ],
  ['a number of 16 digits', [4111111111111110], [4111111111111110], /more than 15 digits/],
  ['a number of 19 digits', [1234567890123450000], ['1.23456789012345e+18'], /more than 15 digits/],
  [
    'early dates',
    [
      { value: 1, format: 'd/m/yy' },
      { value: 61, format: 'd/m/yy' },
    ],
    ['1900-01-01', '1900-03-01'],
  ],
  ['ISO dates', [{ type: 'd', format: 'd/m/yy', xml: '<v>2024-03-25T00:00:00</v>' }], ['2024-03-25']],
  [
    'milliseconds',
    [{ value: 45376.5 + 0.12 / 86400, format: 'd/m/yy h:mm' }],
    ['2024-03-25T12:00:00.12Z'],
    /UTC/,
  ],
  ['a date out of range', [{ value: 1e12, format: 'd/m/yy' }], ['#NUM!'], /errors/],
  [
    'rich text',
    [{ type: 'inlineStr', xml: '<is><r><t>a</t></r><r><rPr><b/></rPr><t>b</t></r></is>' }],
    ['ab'],
  ],
  ['text', [" '=1 ", 'a\nb'], ["'=1", 'a\nb'], /spaces are dropped/],
  ['numbers and text with a comma', [1.234, '2,5'], [1.234, 2.5], /"2,5" became 2.5/],
  ['a formula that gives no text', [{ type: 'str', xml: '<f>""</f><v></v>' }, 'a'], [null, 'a']],
])('a column of %s', async (_, cells, values, note) => {
  const sheet = [['n', 'x'], ...cells.map((cell) => ['row', cell])]
  const { rows, said } = await init('a.xlsx', workbook({ sheet }))
  expect(columnOf(rows.a, 'x')).toEqual(values)
  if (note) expect(said).toMatch(note)
  else expect(said).not.toMatch(/"x" (?:has|is)/)
})

describe('a workbook from a library that cannot calculate', () => {
  const formula = (result, format?) => ({ xml: `<f>1+1</f><v>${result}</v>`, format })
  const saved = (cells, flag = 'fullCalcOnLoad="1"') =>
    workbook({ a: [['n', 'x'], ...cells.map((cell) => [0, cell])] }, {}, `<calcPr calcId="124519" ${flag}/>`)

  test.each([
    ['float', saved([formula(0), formula(0)])],
    ['float', saved([formula(0)], 'calcMode="manual" calcOnSave="0"')],
    ['date', saved([formula(0, 'yyyy-mm-dd')])],
  ])('has a fault for each placeholder: %#', async (x, file) => {
    const fault = /^\S*:2:2: x: This formula has no stored result/
    await expect(init('a.xlsx', file)).rejects.toThrow(fault)
    await expect(importInto({ n: 'int', x }, file)).rejects.toThrow(fault)
  })

  test('gives the results that its author supplied, with a notice for a 0 among them', async () => {
    const file = saved([formula(2), formula(0)])
    const notice = /"x" has formulas that may never have been calculated, such as "=1\+1" on line 3/
    const { rows, said } = await importInto({ n: 'int', x: 'int' }, file)
    expect([columnOf(rows, 'x'), said]).toEqual([[2, 0], expect.stringMatching(notice)])
    expect((await init('a.xlsx', file)).said).toMatch(notice)
  })

  test.each([
    [saved([formula(2)]), 2],
    [saved([formula(0)], 'fullCalcOnLoad="0"'), 0],
  ])('is told from one whose results are real: %#', async (file, x) => {
    expect(await importInto({ n: 'int', x: 'int' }, file)).toMatchObject({
      rows: [{ n: 0, x }],
      said: 'Imported 1 row into things.',
    })
  })
})

test('a chart and a cover sheet are skipped', async () => {
  const { rows } = await init(
    'a.xlsx',
    workbook({ Chart: null, Cover: [['Shops of ours'], ['Saved on Monday']], Data: [['n'], [1]] }),
  )
  expect(rows.a).toEqual([{ id: 1, n: 1 }])
})

test('the flags for CSV apply to a sheet', async () => {
  const file = workbook({
    sheet: [['Account', 4711], [], ['day', 'n'], ['25.03.24', 'NA'], ['Printed today']],
  })
  const flags = { headerLine: 3, skipLast: 1, null: ['NA'], yearsFrom: 1950 }
  expect((await init('a.xlsx', file, flags)).rows.a).toEqual([{ id: 1, day: '2024-03-25', n: null }])
  expect((await init('a.xlsx', file, { header: false })).rows.a).toHaveLength(4)
})

describe('a workbook is refused', () => {
  const small = { sheet: [['n'], [1]] }
  const refusal = (file, flags = {}) =>
    init('a.xlsx', file, flags).catch((error) => `${error.exitCode} ${error.message}`)
  const zip = (name) => zipSync({ [name]: strToU8('a') })

  /** Overwrites a field of four bytes in both headers of every entry, given its offset in the local header. */
  function withField(file, offset, value) {
    for (const [signature, shift] of [
      ['PK\x03\x04', 0],
      ['PK\x01\x02', 2],
    ]) {
      for (let at = file.indexOf(signature); at !== -1; at = file.indexOf(signature, at + 1)) {
        file.writeUInt32LE(value, at + offset + shift)
      }
    }
    return file
  }

  test.each([
    ['in the old format', fixture('shops.xls'), /old .xls format.*\n.*Save it as .xlsx/],
    ['as OpenDocument', zip('content.xml'), /OpenDocument/],
    ['as .xlsb', zip('xl/workbook.bin'), /\.xlsb/],
    ['if it is another archive', zip('rows.csv'), /ZIP archive, and not a workbook/],
    ['if it is cut short', shops.subarray(0, 4000), /cannot be read/],
    ['if a checksum is wrong', withField(workbook(small), 14, 1), /checksum/],
    ['if it is empty', workbook({ a: [], b: [] }), /Every visible sheet is empty/],
    [
      'if a formula was never calculated',
      workbook({ a: [['n'], [{ xml: '<f>1+1</f>' }]] }),
      /2:1: n: This formula has no stored result/,
    ],
  ])('%s', async (_, file, message) => {
    expect(await refusal(file)).toMatch(new RegExp(`^1 .*${message.source}`))
  })

  test('with a password', async () => {
    const sheets = [{ name: 'a', rows: [['n'], [1]] }]
    expect(await refusal(await writeXlsx({ sheets, encryption: { password: 'a', spinCount: 1 } }))).toMatch(
      /password/,
    )
  })

  test('if it lacks the sheet', async () => {
    expect(await refusal(shops, { sheet: 'Stuff' })).toMatch(/no sheet "Stuff".*\n.*"Shops", "Staff"/)
    expect(await refusal('n\n1', { sheet: 'Staff' })).toMatch(/not a workbook/)
  })

  test('past the limit of its size, whatever size it declares, though pictures do not count', async () => {
    const half = new Uint8Array(33 << 20).fill(32)
    const file = workbook(small, { 'xl/a.xml': half, 'xl/b.xml': half })
    const withPicture = Buffer.from(file.toString('latin1').replaceAll('xl/a.xml', 'xl/a.png'), 'latin1')
    expect((await init('a.xlsx', withPicture)).rows.a).toHaveLength(1)
    expect(await refusal(file)).toMatch(/limit of 64 MiB/)
    expect(await refusal(withField(file, 22, 10))).toMatch(/limit of 64 MiB/)
  })

  test('where a small file would fill the memory with empty cells, or with one text', async () => {
    const rows = (cell) =>
      Array.from({ length: 10_000 }, (_, at) => `<row r="${at + 1}">${cell(at + 1)}</row>`).join('')
    const wide = workbook({ a: rows((row) => `<c r="XFD${row}"><v>1</v></c>`) })
    expect(await refusal(wide)).toMatch(/limit of 20 million cells/)
    const text = { 'xl/sharedStrings.xml': `<sst><si><t>${'a'.repeat(30_000)}</t></si></sst>` }
    const long = workbook({ a: rows((row) => `<c r="A${row}" t="s"><v>0</v></c>`) }, text)
    expect(await refusal(long)).toMatch(/limit of 256 million characters/)
  })
})

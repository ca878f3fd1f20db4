// An import tells each guess. A request body cannot be told, so it refuses the doubtful ones.
import { describe, expect, test } from 'vitest'
import { columnOf, importInto, lines } from './commands.ts'
import { read } from './support.ts'

const numbers = { x: 'float', y: 'decimal(10,2)' }
const dates = { x: 'date', y: 'date' }
const typed = (x) => ({ x, y: 'string' })

describe('an import', () => {
  test.each([
    [numbers, 'x,y / 51.507,"2,50"', [51507], /"51.507" became 51507\. .* --decimal point\./],
    [numbers, 'x;y / 51.507;2,50', [51507], /"51.507" became 51507\. .* --decimal point\./],
    [numbers, 'x;y / 51,507;2.50', [51507], /"51,507" became 51507\. .* --decimal comma\./],
    [numbers, 'x,y / "12,500","2,50"', [12.5], /"12,500" became 12.500\. .* --decimal point\./],
    [numbers, 'x;y / 2,5;1 / 51.507;1', [2.5, 51507], /"51.507" became 51507/],
    [typed('int'), 'x;y / 1.250;a', [1250], /"1.250" became 1250/],
    [numbers, 'x,y / 2,1.5 / "2,3",2.25 / "1,10",3.75', [2, 2.3, 1.1], /lists\. "2,3" became 2.3/],
    [numbers, 'x,y / "1,10",3.75', [1.1], /lists\. "1,10" became 1.10/],
    [typed('bigint'), 'x;y / 192.168.100.200;a', ['192168100200'], /codes, such as "192.168.100.200"/],
    [typed('int'), 'x;y / 5;a / 01420;b', [5, 1420], /codes, such as "01420"/],
    [typed('float'), 'x,y / 01420,a', [1420], /codes, such as "01420"/],
    [typed('int'), 'x,y / +491511234567,a', [491511234567], /codes, such as "\+491511234567"/],
    [typed('int'), 'x,y / 1.100.200,a', [1100200], /codes, such as "1.100.200"/],
    [dates, 'x,y / 03/04/2024,25.03.2024', ['2024-04-03'], /"03\/04\/2024" became 2024-04-03\. .* mdy\./],
    [dates, 'x,y / 03/04/2024,03/25/2024', ['2024-03-04'], /"03\/04\/2024" became 2024-03-04\. .* dmy\./],
    [dates, 'x,y / 03.04.2024,03/25/2024', ['2024-04-03'], /"03.04.2024" became 2024-04-03/],
    [
      typed('date'),
      'x,y / 25.03.2024,a / 03/04/2024,b',
      ['2024-03-25', '2024-04-03'],
      /"03\/04\/2024" became/,
    ],
  ])('into %j of %s names the column and the cell', async (fields, text, values, notice) => {
    const { rows, said } = await importInto(fields, lines(text))
    expect(columnOf(rows, 'x').map(String)).toEqual(values.map(String))
    expect(said).toMatch(new RegExp(`^"x" has .*${notice.source}`, 'm'))
  })

  test('tells that a version loses its last zero', async () => {
    const { said } = await importInto({ version: 'float' }, lines('version / 1.1 / 1.10'))
    expect(said).toMatch(/^"version" has cells that look like codes, such as "1.10"/)
  })

  test('takes the order of a slashed date from another slashed one, and not from a dotted one', async () => {
    const { rows } = await importInto(
      { ...dates, z: 'date' },
      lines('x,y,z / 03/04/2024,25.03.2024,03/25/2024'),
    )
    expect(rows).toMatchObject([{ x: '2024-03-04', y: '2024-03-25', z: '2024-03-25' }])
  })

  test.each([
    [numbers, 'x,y / 51.507,2.50 / 0.5,0', {}],
    [numbers, 'x;y / 51,507;1.234,50 / 2,5;3', {}],
    [numbers, 'x,y / "2,50","3,75"', {}],
    [numbers, 'x;y / 51.507;2,50', { decimal: 'comma' }],
    [numbers, 'x,y / "2,3",1', { decimal: 'comma' }],
    [dates, 'x,y / 03/04/2024,25.03.2024 / 25/04/2024,01.02.2024', {}],
    [dates, 'x,y / 03/04/2024,25.03.2024', { dateOrder: 'dmy' }],
  ])('into %j of %s with %j has nothing to tell', async (fields, text, flags) => {
    expect((await importInto(fields, lines(text), flags)).said).toMatch(/^Imported \d rows? into things\.$/)
  })
})

test.each([
  [numbers, 'x,y / 51.507,"2,50"', 'decimal=comma', 51507],
  [numbers, 'x;y / 51.507;2,50', 'decimal=comma', 51507],
  [numbers, 'x;y / 51,507;2.50', 'decimal=point', 51507],
  [numbers, 'x,y / "2,3",2.25', 'decimal=comma', 2.3],
  [typed('float'), 'x;y / 192.168.100.200;a', 'decimal=comma', 192168100200],
  [dates, 'x,y / 03/04/2024,25.03.2024', 'date-order=dmy', '2024-04-03'],
])('a request body for %j refuses %s until it has %s', (fields, text, parameter, value) => {
  expect(read(fields, lines(text)).faults).toEqual([
    expect.stringMatching(new RegExp(`^2:1 .* is ambiguous: .*"; ${parameter}" in Content-Type`)),
  ])
  expect(read(fields, lines(text), `text/csv; ${parameter}`)).toMatchObject({
    rows: [{ x: value }],
    faults: [],
  })
})

import { createHash } from 'node:crypto'
import fc from 'fast-check'

export const oneOf = (...values) => fc.constantFrom(...values)

/** `usual`, but about one time in `times` `odd`. A request with too many faults never gets far. */
export const mostly = (usual, odd, times = 5) =>
  fc.oneof({ arbitrary: usual, weight: times - 1 }, { arbitrary: odd, weight: 1 })

const words = (text) => text.trim().split(/\s+/)

const NUMBERS = words(`
  0 -0 1 -1 2 1.5 0.005 1e3 1e21 1e308 -1e308 1e309 5e-324 1e-400 1e999999999 2147483648 1099511627776
  4503599627370496 9007199254740991 -9007199254740991 9007199254740993 9223372036854775807 9223372036854775808
  -9223372036854775808 99999999.99 99999999.995 0.${'0'.repeat(40)}1 ${'9'.repeat(36)} ${'9'.repeat(400)}`)

const TIMES = words(`
  0000-01-01 0001-01-01 9999-12-31 2023-02-29 +010000-01-01 1582-10-10 0000-01-01T00:00:00Z 0001-01-01T00:00:00+14:00
  9999-12-31T23:59:59-14:00 9999-12-31T23:59:59.9999999Z 2016-12-31T23:59:60Z 2024-01-01T24:00:00Z 2024-01-01T10:00:00`)

const OTHERS = words(String.raw`
  __proto__ constructor toString length $ref $$ref data null true NaN Infinity 0x10 007 +1 .5 1. . .. / ~ ~2 - * , \, \ % _
  %00 %zz %ed%a0%80 ' " ${'`'} ? $1 ;-- [] {} [ ] <a> ]]> &amp; =1+1 İ ß ΐ Мост 😀 AA== A=== a@b ffffffff-ffff-ffff-ffff-ffffffffffff`)

const UNPRINTABLE = [
  '',
  ' ',
  'a ',
  '\0',
  'a\0b',
  '\ud800',
  'a\udc00',
  '\r\n',
  '\x01',
  '\ufeff',
  '\uffff',
  '\u2028',
]

/** It does not compress, so it is too long for the index of a database. */
const LONG = createHash('shake256', { outputLength: 3000 }).digest('base64url')

export const text = fc.oneof(
  oneOf(...NUMBERS),
  oneOf(...TIMES),
  oneOf(...OTHERS),
  oneOf(...UNPRINTABLE),
  mostly(fc.string({ unit: 'binary', maxLength: 6 }), oneOf(LONG, '😀'.repeat(900), 'a.'.repeat(500))),
)

/** Text that goes into a document as it is, such as a number that JavaScript cannot hold. */
export class Raw {
  constructor(source) {
    this.source = source
  }
}

const nested = (depth) => new Raw(`${'['.repeat(depth)}${']'.repeat(depth)}`)
const scalar = fc.oneof(
  text,
  text,
  oneOf(...NUMBERS).map((number) => new Raw(number)),
  oneOf(null, true, false),
)
const mapOf = (item) => fc.array(fc.tuple(text, item), { maxLength: 2 }).map(Object.fromEntries)

export const value = mostly(
  scalar,
  fc.oneof(
    fc.array(scalar, { maxLength: 3 }),
    mapOf(fc.oneof(scalar, mapOf(scalar))),
    fc.record({ width: scalar, label: scalar }),
    oneOf(40, 98, 5000).map(nested),
  ),
  3,
)

/** An odd value that has a fair chance of passing for one like `sound`, and so of reaching the database. */
export function valueLike(sound) {
  if (typeof sound === 'object') return Array.isArray(sound) ? fc.array(valueLike(sound[0])) : value
  if (/^\d{4}-/.test(sound)) return oneOf(...TIMES)
  if (!/^[\d.]+$/.test(sound)) return text
  return oneOf(...NUMBERS).chain((number) => oneOf(number, new Raw(number), new Raw(number)))
}

const isScalar = (data) => data === null || typeof data !== 'object' || data instanceof Raw
const entriesOf = (data) => Object.entries(data).filter(([, item]) => item !== undefined)

export function asJson(data) {
  if (isScalar(data)) return data?.source ?? JSON.stringify(data)
  if (Array.isArray(data)) return `[${data.map(asJson)}]`
  return `{${entriesOf(data).map(([key, item]) => `${JSON.stringify(key)}: ${asJson(item)}`)}}`
}

export const asText = (data) => (typeof data === 'string' ? data : data === null ? '' : asJson(data))

export function asYaml(data) {
  if (isScalar(data) || Array.isArray(data)) return asJson(data)
  return entriesOf(data).reduce((yaml, [key, item]) => `${yaml}${key}: ${asText(item)}\n`, '')
}

export function asXml(data, name = Array.isArray(data) ? 'data' : 'row') {
  const content = isScalar(data)
    ? asText(data).replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    : entriesOf(data)
        .map(([key, item]) => asXml(item, Array.isArray(data) ? 'item' : key.replace(' ', '_x0020_')))
        .join('')
  return `<${name}>${content}</${name}>`
}

export function asCsv(data) {
  const rows = [data].flat().map((row) => (isScalar(row) ? { row } : row))
  const names = Object.keys(rows[0] ?? {})
  const line = (cells) => cells.map((cell) => `"${asText(cell ?? null).replaceAll('"', '""')}"`).join(',')
  return [names, ...rows.map((row) => names.map((name) => new Map(Object.entries(row)).get(name)))]
    .map(line)
    .join('\r\n')
}

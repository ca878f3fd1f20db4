// SQLite has no type for times or booleans, so each program has its own way to store them. Kairos samples a
// column that others made, and writes in the format that most of its rows have.

import { type Awaitable, andThen } from '../../../controller/awaitable.ts'
import { groupBy } from '../../groups.ts'
import type { Column, Table } from '../catalog.ts'
import type { Connection, Parameter } from '../connection.ts'
import { doubleQuoted } from '../quotes.ts'
import { timeUnitOf, UNIX_EPOCH_AS_JULIAN_DAY } from './decoders.ts'

const SAMPLED_ROWS = 1000

/** Writes a value, which is a boolean, a date or an RFC 3339 time in UTC. */
export type Format = (value: unknown) => Parameter

/** Finds the format of some stored values, or gives undefined if none has a known one. */
type Detect = (stored: readonly unknown[]) => Format | undefined

/** The largest group of items that share a key. The first wins a tie. */
function commonest<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  return groupBy(items, keyOf).sort((a, b) => b.length - a.length)[0] ?? []
}

const BOOLEANS = [
  ['t', 'f'],
  ['true', 'false'],
  ['y', 'n'],
  ['yes', 'no'],
  ['on', 'off'],
  ['1', '0'],
].flatMap((words) => [
  words,
  words.map((word) => word.toUpperCase()),
  words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)),
])

export const detectBoolean: Detect = (stored) => {
  const pairs: Parameter[][] = [[1n, 0n], [-1n, 0n], ...BOOLEANS]
  const counts = pairs.map((pair) => stored.filter((value) => pair.includes(value as Parameter)).length)
  const most = Math.max(...counts)
  const [yes = null, no = null] = pairs[counts.indexOf(most)] ?? []
  return most === 0 ? undefined : (value) => (value ? yes : no)
}

const TEXT_TIME = /^\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d(:\d\d)?(?:\.(\d+))?( ?(?:Z|[+-]\d\d(?::?\d\d)?))?)?$/

function textFormat(samples: readonly RegExpExecArray[]): Format {
  const [, separator, seconds, , zone = ''] = samples[0] as RegExpExecArray
  // Rails and Django leave out a fraction of zero, and Go drops trailing zeros.
  const lengths = new Set(samples.map(([, , , fraction = '']) => fraction.length))
  const omitsZero = lengths.delete(0)
  const [digits = 0] = lengths.size === 1 ? lengths : []
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? []
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000
  return (value) => {
    const [whole = '', given = ''] = String(value).replace('Z', '').split('.')
    const utc = Date.parse(whole.includes('T') ? `${whole}Z` : whole)
    const [day, time = ''] = new Date(utc + offset).toISOString().slice(0, -5).split('T')
    // A value is never cut to fit the format.
    if (!separator && time === '00:00:00' && !given) return day as string
    const fraction = omitsZero && !given ? '' : given.padEnd(digits, '0')
    const clock = !seconds && separator && time.endsWith(':00') && !fraction ? time.slice(0, 5) : time
    return `${day}${separator ?? ' '}${clock}${fraction && '.'}${fraction}${zone}`
  }
}

function numberFormat(samples: readonly (number | bigint)[]): Format {
  const unit = timeUnitOf(Number(samples[0]))
  const isWhole = samples.every((count) => Number.isInteger(Number(count)))
  return (value) => {
    const milliseconds = Date.parse(String(value))
    if (unit === 'julianDay') return milliseconds / 86_400_000 + UNIX_EPOCH_AS_JULIAN_DAY
    if (unit === 'milliseconds') return BigInt(milliseconds)
    return isWhole ? BigInt(Math.floor(milliseconds / 1000)) : milliseconds / 1000
  }
}

export const detectTime: Detect = (stored) => {
  const samples = stored.flatMap(
    (value): { kind: string; text?: RegExpExecArray; count?: number | bigint }[] => {
      if (typeof value === 'number' || typeof value === 'bigint') {
        // Zero is the same in seconds and milliseconds.
        return Number(value) === 0 ? [] : [{ kind: timeUnitOf(Number(value)), count: value }]
      }
      const text = typeof value === 'string' && TEXT_TIME.exec(value)
      return text ? [{ kind: [text[1], text[2]?.length, text[4]].join(), text }] : []
    },
  )
  const alike = commonest(samples, ({ kind }) => kind)
  if (alike.length === 0) return undefined
  const texts = alike.flatMap(({ text }) => (text ? [text] : []))
  return texts.length > 0 ? textFormat(texts) : numberFormat(alike.flatMap(({ count }) => count ?? []))
}

/** The format of one column. It is looked for before each write until the table has a value to go by. */
export class StoredFormat {
  format: Format | undefined
  readonly #detect: Detect
  readonly #column: Column
  readonly #sql: string

  constructor(table: Table, column: Column, detect: Detect) {
    this.#detect = detect
    this.#column = column
    // A column with no value yet follows the others of its type.
    const siblings = [...table.columns.values()].filter(
      (other) => other !== column && other.baseType === column.baseType && column.storage !== 'text',
    )
    const names = [column, ...siblings].map(({ name }) => doubleQuoted(name))
    const newestFirst = table.key.map((name) => `${doubleQuoted(name)} desc`).join(', ')
    this.#sql = `select ${names.join(', ')} from ${doubleQuoted(table.name)}${newestFirst && ` order by ${newestFirst}`} limit ${SAMPLED_ROWS}`
  }

  readonly sample = (connection: Connection): Awaitable<void> => {
    if (this.format) return
    return andThen(connection.rows(this.#sql, []), (rows) => {
      const constant = /^'(.*)'$/.exec(this.#column.default ?? '')?.[1]
      this.format =
        this.#detect(rows.map(([own]) => own)) ?? this.#detect([constant]) ?? this.#detect(rows.flat())
    })
  }
}

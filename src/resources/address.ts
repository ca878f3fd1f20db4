import { HttpError } from '../controller/http-error.ts'
import type { Field, Resource } from '../model/model.ts'
import { sentences } from '../pipeline/errors.ts'
import { decodeSegment } from '../pipeline/router.ts'
import type { Key } from '../pipeline/types.ts'
import type { Condition, Row } from '../query/query.ts'
import { Fault, quote } from '../schema/issues.ts'
import { readValue } from './query-string/values.ts'

/** The key in a URL. */
export interface Address {
  /** Undefined where the text is no key of this resource, which `fault` then explains. */
  readonly key: Key | undefined
  readonly fault?: string
}

export function readAddress({ key: fields }: Resource, segment: string): Address {
  const parts = fields.length === 1 ? [segment] : segment.split(',')
  if (parts.length !== fields.length) {
    return { key: undefined, fault: `Its key is written ${fields.map(({ name }) => name).join(',')}.` }
  }
  const values: unknown[] = []
  for (const [index, field] of fields.entries()) {
    const text = decodeSegment(parts[index] as string)
    const value = text === undefined ? BADLY_ENCODED : readValue(field, text)
    if (value instanceof Fault) return { key: undefined, fault: `${field.name}: ${value.message}` }
    values.push(value)
  }
  return { key: (fields.length === 1 ? values[0] : values) as Key }
}

const BADLY_ENCODED = new Fault('invalid_format', 'Expected percent-encoded UTF-8.')

/** The conditions that find a row. A key may be one value, a list of its parts, or a row that has them. */
export function keyConditions(resource: Resource, key: unknown): Condition[] {
  const part = ({ name }: Field, index: number) =>
    Array.isArray(key) ? key[index] : typeof key === 'object' && key !== null ? (key as Row)[name] : key
  if (resource.key.length === 0) throw new TypeError(`The rows of ${quote(resource.name)} have no key.`)
  if (resource.key.length > 1 && typeof key !== 'object' && key !== undefined) {
    throw new TypeError(`The key of ${quote(resource.name)} has several parts. Give them as a list.`)
  }
  return resource.key.map((field, index) => ({ field: field.name, op: 'eq', value: part(field, index) }))
}

export function pathOf(resource: Resource, row: Row): string {
  const key = resource.key.map(({ name }) => encodeURIComponent(String(row[name])))
  return `/${encodeURIComponent(resource.name)}/${key.join(',')}`
}

export function noSuchRow(resource: Resource, address?: Address): HttpError {
  const key = resource.key.map(({ name }) => name).join(' and ')
  return new HttpError(
    404,
    sentences(`There is no row of ${resource.name} with this ${key}.`, address?.fault),
  )
}

import type { Field, Ref, Resource } from '../model/model.ts'
import type { Condition, Row } from '../query/query.ts'
import { quote } from '../schema/issues.ts'
import { getOwn } from '../schema/values.ts'
import type { Reader } from '../stores/store.ts'

/** A map key made of the row's values in these fields, or undefined if one of them is null. */
export function identity(row: Row, fields: readonly Field[]): string | undefined {
  const values = fields.map(({ name }) => getOwn(row, name) ?? null)
  if (values.includes(null)) return undefined
  return JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value))
}

export function pick(row: Row, fields: readonly Field[]): Row {
  return Object.fromEntries(fields.map(({ name }) => [name, getOwn(row, name)]))
}

/** The stored rows that match one of `rows` in these fields, by `identity`. It may return extra rows. */
export async function findMatching(
  reader: Reader,
  resource: Resource,
  fields: readonly Field[],
  rows: Row[],
) {
  const complete = rows.filter((row) => identity(row, fields) !== undefined)
  const where = fields.map(({ name }): Condition => {
    return { field: name, op: 'in', value: [...new Set(complete.map((row) => row[name]))] }
  })
  const found = complete.length > 0 ? await reader.select(resource, { where, sort: [] }) : []
  return new Map(found.map((row) => [identity(row, fields), row]))
}

/** Those of `keys` that no row has in the field that a ref points to. */
export async function absentKeys(reader: Reader, { target: resource, field }: Ref, keys: Iterable<unknown>) {
  const absent = new Set(keys)
  if (absent.size === 0) return absent
  const { name } = field
  const where: Condition[] = [{ field: name, op: 'in', value: [...absent] }]
  if ((await reader.count(resource, where)) === absent.size) absent.clear()
  else for (const row of await reader.select(resource, { where, sort: [] })) absent.delete(row[name])
  return absent
}

/** Formats a value for a message. A hidden field's value is left out, since it may be a secret. */
export function displayValue(field: Field, value: unknown): string {
  if (field.hidden) return 'given here'
  return typeof value === 'string' ? quote(value) : String(value)
}

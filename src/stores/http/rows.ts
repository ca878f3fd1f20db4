import { isMap, type Path, setKey } from '../../formats/document.ts'
import type { Field, Resource } from '../../model/model.ts'
import { checkRow } from '../../model/rows.ts'
import type { Row } from '../../query/query.ts'
import { childOf, coresOf, wantsDecimal } from '../../schema/inspect.ts'
import type { Schema } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import { badSource } from './failures.ts'

/** Whether the number at this path in a source's row must be read as an exact decimal. */
export function isDecimal({ fields }: Resource, [column, ...path]: Path): boolean {
  const field = fields.find((candidate) => candidate.column === column)
  return field !== undefined && wantsDecimal(field.schema, path)
}

/** Drops the keys of nested maps that the schema does not declare. */
function withoutUnknownKeys(schema: Schema, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const [core, other] = coresOf(schema)
  if (!core || other) return value
  if (core.kind === 'list' && Array.isArray(value))
    return value.map((item) => withoutUnknownKeys(core.items, item))
  if ((core.kind !== 'struct' && core.kind !== 'dict') || !isMap(value)) return value
  const kept: Row = {}
  for (const [key, item] of Object.entries(value)) {
    const child = childOf(core, key)
    if (child) setKey(kept, key, withoutUnknownKeys(child, item))
    else if (core.kind === 'struct' && core.unknownKeys === 'keep') setKey(kept, key, item)
  }
  return kept
}

/** A key or a timestamp that Kairos generated would differ on each request. */
const mustBeSent = (field: Field) => Boolean(field.generated || field.timestamp) && !field.nullable

/** Validates what a source sent as a row. `which` names the row in an error message. */
export function rowOf(resource: Resource, sent: unknown, which: string): Row {
  if (!isMap(sent)) throw badSource(resource, `sent something other than a map as ${which}`)
  const data: Row = {}
  for (const { name, column, schema } of resource.fields)
    setKey(data, name, withoutUnknownKeys(schema, getOwn(sent, column)))
  const { row, issues } = checkRow(resource, data)
  const invalid = resource.fields.find(
    (field) =>
      issues.some(({ path }) => path[0] === field.name) ||
      (mustBeSent(field) && (data[field.name] ?? null) === null),
  )
  if (!invalid) return row
  const problem = data[invalid.name] === undefined ? 'is missing' : 'does not fit its type'
  const explain = (name: string) => `sent ${which}, in which ${name} ${problem}`
  throw badSource(
    resource,
    explain(invalid.hidden ? 'a field' : invalid.name),
    new Error(explain(invalid.name)),
  )
}

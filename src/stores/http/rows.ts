import { isMap, type Path, setKey } from '../../formats/document.ts'
import type { Field, Resource } from '../../model/model.ts'
import { checkRow } from '../../model/rows.ts'
import { childOf, coresOf, wantsDecimal } from '../../schema/inspect.ts'
import type { Schema } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import type { Row } from '../query.ts'
import { badSource } from './failures.ts'

/** Whether a number at this place in a row of the source is to be a decimal. */
export function isDecimal({ fields }: Resource, [column, ...path]: Path): boolean {
  const field = fields.find((candidate) => candidate.column === column)
  return field !== undefined && wantsDecimal(field.schema, path)
}

/** A value without the keys that its nested maps do not name. */
function named(schema: Schema, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const [core, other] = coresOf(schema)
  if (!core || other) return value
  if (core.kind === 'list' && Array.isArray(value)) return value.map((item) => named(core.items, item))
  if ((core.kind !== 'struct' && core.kind !== 'dict') || !isMap(value)) return value
  const kept: Row = {}
  for (const [key, item] of Object.entries(value)) {
    const child = childOf(core, key)
    if (child) setKey(kept, key, named(child, item))
    else if (core.kind === 'struct' && core.unknownKeys === 'keep') setKey(kept, key, item)
  }
  return kept
}

/** A key or a time that Kairos made up would differ on each request. */
const mustBeSent = (field: Field) => Boolean(field.generated || field.timestamp) && !field.nullable

/** What a source sent, as a checked row. `which` names it in the message of a fault. */
export function rowOf(resource: Resource, sent: unknown, which: string): Row {
  if (!isMap(sent)) throw badSource(resource, `sent something other than a map as ${which}`)
  const data: Row = {}
  for (const { name, column, schema } of resource.fields)
    setKey(data, name, named(schema, getOwn(sent, column)))
  const { row, issues } = checkRow(resource, data)
  const unfit = resource.fields.find(
    (field) =>
      issues.some(({ path }) => path[0] === field.name) ||
      (mustBeSent(field) && (data[field.name] ?? null) === null),
  )
  if (!unfit) return row
  const problem = data[unfit.name] === undefined ? 'is missing' : 'does not fit its type'
  const explain = (name: string) => `sent ${which}, in which ${name} ${problem}`
  throw badSource(resource, explain(unfit.hidden ? 'a field' : unfit.name), new Error(explain(unfit.name)))
}

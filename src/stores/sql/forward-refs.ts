import type { Field, Ref, Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'
import { valueIn } from '../../query/rows.ts'

/**
 * Not every database can defer the check of a foreign key. So a `ref` to a later row goes in as null, or
 * pointing to its own row, and `postponed` has the updates to apply afterwards, by row index.
 */
export function withoutForwardRefs(resource: Resource, given: Row[]) {
  const postponed = new Map<number, Row>()
  const selfRefs = resource.fields.filter(({ ref }) => ref?.target === resource)
  if (resource.key.length === 0 || selfRefs.length === 0) return { rows: given, postponed }
  const targetOf = ({ ref }: Field) => (ref as Ref).field
  const indexByValue = (field: Field) => {
    const indexes = new Map<unknown, number>(given.map((row, index) => [valueIn(row, field) ?? null, index]))
    indexes.delete(null)
    return indexes
  }
  const indexes = new Map(selfRefs.map((field) => [field, indexByValue(targetOf(field))]))
  const rows = given.map((row, index) => {
    const forward = selfRefs.filter(
      (field) => (indexes.get(field)?.get(valueIn(row, field)) ?? index) > index,
    )
    if (forward.length === 0) return row
    postponed.set(index, Object.fromEntries(forward.map(({ name }) => [name, row[name]])))
    const standIns = forward.map((field) => [field.name, field.nullable ? null : row[targetOf(field).name]])
    return { ...row, ...Object.fromEntries(standIns) }
  })
  return { rows, postponed }
}

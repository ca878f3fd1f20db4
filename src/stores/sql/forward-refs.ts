import type { Resource } from '../../model/model.ts'
import { valueIn } from '../meaning.ts'
import type { Row } from '../query.ts'

/**
 * Not every database can defer the check of a foreign key. So a `ref` to a later row goes in as null, or
 * pointing to its own row, and `postponed` has the updates to apply afterwards, by row index.
 */
export function withoutForwardRefs(resource: Resource, given: Row[]) {
  const postponed = new Map<number, Row>()
  const [key] = resource.key
  const selfRefs = resource.fields.filter(({ ref }) => ref?.target === resource)
  if (!key || selfRefs.length === 0) return { rows: given, postponed }
  const places = new Map<unknown, number>(given.map((row, index) => [valueIn(row, key) ?? null, index]))
  places.delete(null)
  const rows = given.map((row, index) => {
    const forward = selfRefs.filter((field) => (places.get(valueIn(row, field)) ?? index) > index)
    if (forward.length === 0) return row
    postponed.set(index, Object.fromEntries(forward.map(({ name }) => [name, row[name]])))
    const standIns = forward.map(({ name, nullable }) => [name, nullable ? null : row[key.name]])
    return { ...row, ...Object.fromEntries(standIns) }
  })
  return { rows, postponed }
}

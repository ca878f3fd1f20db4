import { type Awaitable, andThen, inTurn } from '../../controller/awaitable.ts'
import type { ProblemError } from '../../controller/http-error.ts'
import { isMap } from '../../formats/document.ts'
import { toPointer } from '../../formats/json/pointer.ts'
import type { Field, Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'
import { canonical } from '../../query/values.ts'
import { getOwn } from '../../schema/values.ts'
import { keyConditions } from '../address.ts'
import type { ResourceEvent } from '../event.ts'

/** Whether there is such a row, as far as this caller can tell. */
export function canSee(
  event: ResourceEvent,
  resource: Resource,
  key: unknown,
  by?: Field,
): Awaitable<boolean> {
  const where = by ? [{ field: by.name, op: 'eq' as const, value: key }] : keyConditions(resource, key)
  return andThen(event.access.scope(resource), (scope) => {
    const { reader } = event.exchange
    const query = { where: [...where, ...scope], sort: [] }
    // A source can be asked for one row, but must send all of them for a count.
    if (resource.source) return andThen(reader.select(resource, query), (rows) => rows.length > 0)
    return andThen(reader.count(resource, query.where), (count) => count > 0)
  })
}

/** Finds which refs of many rows have a target, in one query a field. `checkRefs` then asks only about the rest. */
export async function findKnownRefs(event: ResourceEvent, rows: readonly unknown[]): Promise<Set<string>> {
  const known = new Set<string>()
  for (const field of event.model.fields) {
    const target = field.ref?.target
    const key = field.ref?.field.name
    if (!target || key === undefined || target.source) continue
    const values = new Set(
      rows.filter(isMap).flatMap((row) => canonical(field, getOwn(row, field.name)) ?? []),
    )
    if (values.size === 0) continue
    const where = [
      { field: key, op: 'in' as const, value: [...values] },
      ...(await event.access.scope(target)),
    ]
    for (const row of await event.exchange.reader.select(target, { where, sort: [] }))
      known.add(`${field.name}=${row[key]}`)
  }
  return known
}

/** The faults of the refs that a client sets. A row that the caller cannot see counts as no row. */
export function checkRefs(event: ResourceEvent, row: Row, sent: Row): Awaitable<ProblemError[]> {
  const { model, previous, knownRefs } = event
  const errors: ProblemError[] = []
  const check = (field: Field) => {
    const { name, ref, readOnly } = field
    const value = getOwn(row, name)
    if (!ref || readOnly || value === null || value === undefined) return
    // A hidden ref is checked whenever it is sent, or the answer would tell whether it changed.
    const isKept =
      previous && (event.access.shows(field) ? previous[name] === value : !Object.hasOwn(sent, name))
    const isItself = ref.target === model && row[ref.field.name] === value
    if (isKept || isItself || knownRefs?.has(`${name}=${value}`)) return
    return andThen(canSee(event, ref.target, value, ref.field), (isThere) => {
      const detail = `There is no such row in ${ref.target.name}.`
      if (isThere) knownRefs?.add(`${name}=${value}`)
      else errors.push({ pointer: toPointer([name]), code: 'missing_ref', detail })
    })
  }
  return andThen(inTurn(model.fields, check), () => errors)
}

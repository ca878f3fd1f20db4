import { type Awaitable, andThen, inTurn } from '../../controller/awaitable.ts'
import type { ProblemError } from '../../controller/http-error.ts'
import { isMap } from '../../formats/document.ts'
import { toPointer } from '../../formats/json/pointer.ts'
import type { Field, Resource } from '../../model/model.ts'
import { getOwn } from '../../schema/values.ts'
import type { Row } from '../../stores/query.ts'
import { canonical } from '../../stores/values.ts'
import { scopeOf } from '../access/scope.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { keyConditions } from '../routing/address.ts'

/** Whether there is such a row, as far as this caller can tell. */
export function canSee(
  event: RequestEvent,
  resource: Resource,
  key: unknown,
  by?: Field,
): Awaitable<boolean> {
  const where = by ? [{ field: by.name, op: 'eq' as const, value: key }] : keyConditions(resource, key)
  return andThen(scopeOf(event, resource), (scope) => {
    const query = { where: [...where, ...scope], sort: [] }
    return andThen(event.exchange.reader.select(resource, query), (rows) => rows.length > 0)
  })
}

/** Finds the sound refs of many rows in one query a field, so that `checkRefs` need only ask about the rest. */
export async function findSoundRefs(event: RequestEvent, rows: readonly unknown[]): Promise<Set<string>> {
  const sound = new Set<string>()
  for (const field of event.model.fields) {
    const target = field.ref?.target
    const key = field.ref?.field.name
    if (!target || key === undefined || target.source) continue
    const values = new Set(
      rows.filter(isMap).flatMap((row) => canonical(field, getOwn(row, field.name)) ?? []),
    )
    if (values.size === 0) continue
    const where = [{ field: key, op: 'in' as const, value: [...values] }, ...(await scopeOf(event, target))]
    for (const row of await event.exchange.reader.select(target, { where, sort: [] }))
      sound.add(`${field.name}=${row[key]}`)
  }
  return sound
}

/** The faults of the refs that a client sets. A row that the caller cannot see counts as no row. */
export function checkRefs(event: RequestEvent, row: Row, sent: Row): Awaitable<ProblemError[]> {
  const { model, previous, soundRefs } = event
  const errors: ProblemError[] = []
  const check = ({ name, ref, hidden, readOnly }: Field) => {
    const value = getOwn(row, name)
    if (!ref || readOnly || value === null || value === undefined) return
    // A hidden ref is checked whenever it is sent, or the answer would tell whether it changed.
    const isKept = previous && (hidden ? !Object.hasOwn(sent, name) : previous[name] === value)
    const isItself = ref.target === model && row[ref.field.name] === value
    if (isKept || isItself || soundRefs?.has(`${name}=${value}`)) return
    return andThen(canSee(event, ref.target, value, ref.field), (isThere) => {
      const detail = `There is no such row in ${ref.target.name}.`
      if (isThere) soundRefs?.add(`${name}=${value}`)
      else errors.push({ pointer: toPointer([name]), code: 'missing_ref', detail })
    })
  }
  return andThen(inTurn(model.fields, check), () => errors)
}

import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import type { ProblemError } from '../../controller/http-error.ts'
import { setKey } from '../../formats/document.ts'
import { toPointer } from '../../formats/json/pointer.ts'
import type { Field, Resource } from '../../model/model.ts'
import { checkRow, isSameValue, timestamp } from '../../model/rows.ts'
import { errorsOf, invalid } from '../../pipeline/errors.ts'
import type { Row } from '../../query/query.ts'
import type { Transaction } from '../../stores/store.ts'
import { noSuchRow } from '../address.ts'

export const fieldError = ({ name }: Field, code: string, detail: string): ProblemError => ({
  pointer: toPointer([name]),
  code,
  detail,
})

export const keyChanged = (field: Field) =>
  fieldError(field, 'key_mismatch', 'The key of a row cannot be changed.')

/** `data` as a whole row, or a 422. What it repeats of `known` is not checked again. */
export function validateRow(resource: Resource, data: unknown, known?: Row): Row {
  const { row, issues } = checkRow(resource, data, { known })
  if (issues.length > 0) throw invalid(errorsOf(issues))
  return row
}

export function insertRow(transaction: Transaction, resource: Resource, row: Row): Awaitable<Row> {
  return andThen(transaction.insert(resource, [row]), ([stored]) => stored as Row)
}

/** Writes what differs between the stored row and `row`. Where nothing does, nothing is written. */
export function updateRow(
  transaction: Transaction,
  resource: Resource,
  previous: Row,
  row: Row,
): Awaitable<Row> {
  const changed = resource.fields.filter(
    ({ name }) => Object.hasOwn(row, name) && !isSameValue(row[name], previous[name]),
  )
  if (changed.length === 0) return previous
  const movedKey = changed.filter((field) => resource.key.includes(field))
  if (movedKey.length > 0) throw invalid(movedKey.map(keyChanged))
  const changes: Row = {}
  for (const field of resource.fields) {
    if (changed.includes(field)) setKey(changes, field.name, row[field.name])
    else if (field.timestamp === 'updated') changes[field.name] = timestamp(previous[field.name])
  }
  return andThen(transaction.update(resource, previous, changes), (stored) => {
    if (!stored) throw noSuchRow(resource)
    return stored
  })
}

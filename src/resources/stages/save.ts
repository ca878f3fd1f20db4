import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { isMap } from '../../formats/document.ts'
import type { Row } from '../../query/query.ts'
import type { Transaction } from '../../stores/store.ts'
import { isUnreadable } from '../../stores/unreadable-rows.ts'
import { keyConditions, pathOf } from '../address.ts'
import type { ResourceEvent } from '../event.ts'
import { insertRow, updateRow, validateRow } from '../rows/writes.ts'

/** A call of `event.db` that nobody awaited may yet fail, and undoing it must not undo what is saved here. */
export const awaitDbCalls = (event: ResourceEvent): Awaitable<unknown> => event.exchange.dbCalls

/** Stores `input`. What a listener has changed in it since `validate` is checked first. */
export function saveRow(event: ResourceEvent): Awaitable<void> {
  const { model, previous, input, outcome, exchange } = event
  const transaction = exchange.transaction as Transaction
  const row = validateRow(
    model,
    previous && isMap(input) ? { ...previous, ...input } : input,
    event.validated ?? previous,
  )
  const stored = previous ? updateRow(transaction, model, previous, row) : insertRow(transaction, model, row)
  return andThen(stored, (data) => {
    event.data = data
    outcome.version = event.access.version(model, data)
    if (previous) return
    outcome.status = 201
    if (!isUnreadable(data)) outcome.headers.location = exchange.connection.prefix + pathOf(model, data)
  })
}

export function deleteRow(event: ResourceEvent): Awaitable<void> {
  const { model, exchange } = event
  const where = keyConditions(model, event.previous as Row)
  return andThen((exchange.transaction as Transaction).delete(model, where), () => {
    event.data = undefined
  })
}

import type { Field } from '../../model/model.ts'
import { refusal } from '../refusals.ts'
import { StoreError } from '../store-error.ts'
import type { Dialect, Failure } from './dialect.ts'
import type { SqlTable } from './table.ts'

/** The write during which an error came. A commit has no table. */
export interface Write {
  readonly table?: SqlTable
  /** What a broken foreign key means for it. */
  readonly reference: 'missing_ref' | 'in_use'
  readonly row?: number
}

const spaced = (text: string) => ` ${text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ')} `

/** No database says which columns a check is about, but its name or its text mostly does. */
function fieldsMentioned(check: string, table: SqlTable): Field[] {
  let words = spaced(check)
  // The longest first, so that `unit_price` is not also taken for `price`.
  const columns = table.columns.toSorted((a, b) => b.column.name.length - a.column.name.length)
  return columns.flatMap(({ field, column }) => {
    const before = words
    words = words.replaceAll(spaced(column.name), ' ')
    return words === before ? [] : field
  })
}

function fieldsAtFault({ constraint, columns, check }: Failure, table: SqlTable): Field[] {
  if (check !== undefined) return fieldsMentioned(table.stored.checks?.get(check) ?? check, table)
  const { indexes, foreignKeys } = table.stored
  const names = columns ?? [...indexes, ...foreignKeys].find(({ name }) => name === constraint)?.columns ?? []
  return names.flatMap((name) => table.columns.find(({ column }) => column.name === name)?.field ?? [])
}

/** The `StoreError` that a driver's error stands for. Any other error stays as it is. */
export function translate(cause: unknown, dialect: Dialect, write?: Write): unknown {
  const failure = cause instanceof StoreError ? undefined : dialect.explain(cause, write?.table?.stored)
  if (!failure) return cause
  const kind = failure.kind === 'reference' ? (write?.reference ?? 'missing_ref') : failure.kind
  const fields = write?.table && kind !== 'in_use' ? fieldsAtFault(failure, write.table) : undefined
  return refusal(kind, {
    resource: write?.table?.resource,
    fields,
    row: write?.row,
    cause,
    message: failure.message,
  })
}

export function isDeadlock(error: unknown, dialect: Dialect): boolean {
  return dialect.explain(error instanceof StoreError ? error.cause : error)?.deadlock ?? false
}

import type { Field, Resource } from '../model/model.ts'
import { StoreError, type StoreErrorKind } from './store-error.ts'

const MESSAGES: Record<StoreErrorKind, string> = {
  duplicate: 'Another row already has this value.',
  missing_ref: 'The row that this refers to does not exist.',
  in_use: 'Other rows still refer to this one.',
  invalid: 'The database does not accept this value.',
  read_only: 'The database does not allow this.',
  unavailable: 'The database is not available.',
  busy: 'The database is busy.',
  timeout: 'The database took longer than limits.requestSeconds allows.',
}

export interface Blame {
  resource?: Resource
  fields?: readonly Field[]
  row?: number
  cause?: unknown
  /** Says more than the usual message of the kind. */
  message?: string
}

/** Creates a `StoreError`, with the same message in every store. */
export function refusal(
  kind: StoreErrorKind,
  { resource, fields, message, ...details }: Blame = {},
): StoreError {
  const names = fields?.map((field) => field.name)
  return new StoreError(kind, message ?? MESSAGES[kind], {
    resource: resource?.name,
    fields: names,
    ...details,
  })
}

export const transactionEnded = () =>
  new Error('This transaction has ended. Await each use of it before the listener returns.')

export const storeClosed = () => new StoreError('unavailable', 'The database has been closed.')

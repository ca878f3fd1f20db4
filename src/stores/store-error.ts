export type StoreErrorKind =
  /** A key or unique value is taken. */
  | 'duplicate'
  /** A `ref` points to no row. */
  | 'missing_ref'
  /** Another row still points to this one. */
  | 'in_use'
  /** The column cannot hold the value, or a check or trigger of the database refuses it. */
  | 'invalid'
  /** The database, or the account, allows no such write. */
  | 'read_only'
  /** The database is away. */
  | 'unavailable'
  /** Too many writes wait, a lock did not come free, or a deadlock could not be retried. */
  | 'busy'
  | 'timeout'

/** A refusal by a store. Its message holds no value and no SQL, so a client may see it. */
export class StoreError extends Error {
  override readonly name = 'StoreError'
  readonly kind: StoreErrorKind
  /** The names of the fields at fault, where they are known. */
  readonly fields: readonly string[]
  /** The name of the resource that has those fields. */
  readonly resource: string | undefined
  /** The place of the row at fault among those inserted, where it is known. */
  readonly row: number | undefined

  constructor(
    kind: StoreErrorKind,
    message: string,
    details: { resource?: string; fields?: readonly string[]; row?: number; cause?: unknown } = {},
  ) {
    super(message, { cause: details.cause })
    this.kind = kind
    this.fields = details.fields ?? []
    this.resource = details.resource
    this.row = details.row
  }
}

/** Whether the data of a row, and not the state of the database, is why it was refused. */
export function blamesRow(error: unknown): error is StoreError {
  return error instanceof StoreError && ['duplicate', 'missing_ref', 'invalid'].includes(error.kind)
}

/** The database cannot be opened, or does not fit the file. The message gives a remedy, and holds no password. */
export class DatabaseSetupError extends Error {
  override readonly name = 'DatabaseSetupError'
}

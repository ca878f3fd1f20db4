import { DatabaseSetupError } from '../stores/store-error.ts'

/** The database does not fit the file, and was left as it is. */
export class MigrationRefused extends DatabaseSetupError {
  /** The whole plan, the steps that cannot be taken included. */
  readonly steps: readonly string[]

  constructor(reasons: readonly string[], steps: readonly string[] = []) {
    super(['The database does not fit the file. Nothing was changed.', ...reasons].join('\n- '))
    this.steps = steps
  }
}

/** The message of the innermost cause, which is the driver's. */
export function wordsOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  return error.cause instanceof Error ? wordsOf(error.cause) : error.message
}

export function asSetupError(cause: unknown): DatabaseSetupError {
  if (cause instanceof DatabaseSetupError) return cause
  return new DatabaseSetupError(
    `The structure of the database cannot be read or changed: ${wordsOf(cause)}`,
    { cause },
  )
}

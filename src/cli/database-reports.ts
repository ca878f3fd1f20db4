import { printable } from '../config/issue.ts'
import { MigrationRefused } from '../stores/sql/structure/setup-errors.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { CommandFailure, EXIT } from './failure.ts'

export function warn(message: string): void {
  console.error(`Warning: ${printable(message)}`)
}

/** A database that cannot be opened, or does not fit the file, as the end of a command. Other errors stay. */
export function asSetupFailure(error: unknown): unknown {
  if (!(error instanceof DatabaseSetupError)) return error
  return new CommandFailure(
    error.message,
    error instanceof MigrationRefused ? EXIT.wrongData : EXIT.wrongCall,
  )
}

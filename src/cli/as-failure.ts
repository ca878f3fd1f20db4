import { ConfigError } from '../config/issue.ts'
import { MigrationRefused } from '../migration/setup-errors.ts'
import { ListenError } from '../node/address.ts'
import { SchemaError } from '../schema/issues.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { CommandFailure, EXIT } from './failure.ts'

const WRONG_CALLS = [ConfigError, SchemaError, DatabaseSetupError, ListenError]

/** How an error ends any command. Undefined for one that is a fault of Kairos, and keeps its stack trace. */
export function asFailure(error: unknown): CommandFailure | undefined {
  if (error instanceof CommandFailure) return error
  if (error instanceof MigrationRefused) return new CommandFailure(error.message, EXIT.wrongData)
  if (WRONG_CALLS.some((kind) => error instanceof kind)) return new CommandFailure((error as Error).message)
  return undefined
}

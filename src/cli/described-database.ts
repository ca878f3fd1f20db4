import { describeDatabase } from '../migration/describe/describe.ts'
import { CommandFailure, EXIT } from './failure.ts'
import { warn } from './warn.ts'

/** The definition of a database as it is. One with no table ends the command. */
export async function describedDatabase(url: string): ReturnType<typeof describeDatabase> {
  const described = await describeDatabase(url)
  if (Object.keys(described.definition.resources).length > 0) return described
  for (const warning of described.warnings) warn(warning)
  const message = 'The database has no table. Check its name, or run "kairos init" for a starter.'
  throw new CommandFailure(message, EXIT.wrongData)
}

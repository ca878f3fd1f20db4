import type { Session } from '../../stores/sql/session.ts'
import type { OpenStructure } from '../structure.ts'
import { inTransaction } from '../transaction.ts'
import { alter, create } from './alter.ts'
import { readCatalog } from './catalog.ts'
import { inspect } from './inspect.ts'
import { syntax } from './syntax.ts'
import { adaptType, columnType, plainType } from './types.ts'

export const sqliteStructure: OpenStructure = (session) => ({
  ...syntax,
  session,
  caseInsensitive: { tables: true, columns: true },
  shared: false,
  foreignKeysBlockColumnChanges: false,
  separateForeignKeySteps: false,
  commitsEachStep: false,
  plainType,
  columnType,
  adaptType,
  readCatalog: () => readCatalog(session),
  create: (table) => create(session, table),
  alter: (table, steps) => alter(session, table, steps),
  inspect: (table) => inspect(session, table),
  exclusively: (run) => withoutForeignKeys(session, () => inTransaction(session, 'BEGIN IMMEDIATE', run)),
})

/** With foreign keys on, rebuilding a table would delete its children. Inside a transaction the pragma does nothing. */
async function withoutForeignKeys<Result>(session: Session, run: () => Promise<Result>): Promise<Result> {
  await session.query('PRAGMA foreign_keys = OFF')
  try {
    return await run()
  } finally {
    await session.query('PRAGMA foreign_keys = ON')
  }
}

import type { OpenStructure } from '../structure.ts'
import { inTransaction } from '../transaction.ts'
import { alter, checkColumnChange, create } from './alter.ts'
import { readCatalog } from './catalog.ts'
import { checkDrop } from './dependents.ts'
import { syntax } from './syntax.ts'
import { adaptType, canRefer, columnType, plainType } from './types.ts'

/** One lock a schema. It ends with the transaction, so it also works through PgBouncer. */
const LOCK =
  "SELECT pg_advisory_xact_lock(hashtext('kairos migrate'), hashtext(coalesce(current_schema(), '')))"

export const postgresStructure: OpenStructure = (session) => ({
  ...syntax,
  session,
  caseInsensitive: { tables: false, columns: false },
  shared: true,
  foreignKeysBlockColumnChanges: false,
  separateForeignKeySteps: true,
  commitsEachStep: false,
  plainType,
  columnType,
  adaptType,
  canRefer,
  checkColumnChange: (table, change) => checkColumnChange(session, table, change),
  checkDrop: (table, column) => checkDrop(session, table, column),
  readCatalog: () => readCatalog(session),
  create: (table) => create(session, table),
  alter: (table, steps) => alter(session, table, steps),
  // At a stricter level, the instance that waited would not see what the other one did.
  exclusively: (run) =>
    inTransaction(session, 'BEGIN ISOLATION LEVEL READ COMMITTED', () => session.query(LOCK).then(run)),
  async lockTable(table) {
    await session.query(`LOCK TABLE ${syntax.quote(table)} IN ACCESS EXCLUSIVE MODE`)
  },
})

import { migrateDatabase } from '../../src/migration/migrate-database.ts'
import { openStore } from '../../src/migration/open-store.ts'
import { withStructure } from '../../src/migration/open-structure.ts'
import { checkRow } from '../../src/model/rows.ts'
import { createModel } from '../../src/rest/model.ts'
import { freshDatabase } from '../support/databases.ts'

export const migrate = (database, resources, options?) =>
  migrateDatabase(createModel({ database, resources }), options)

/** Starts on a definition as a server does, and gives `use` the rows to work with. */
export async function withStore(definition, use) {
  const model = createModel(definition)
  const warnings = []
  const ignore = () => {}
  const logger = { debug: ignore, info: ignore, error: ignore, warn: (_, message) => warnings.push(message) }
  const store = await openStore(model, logger)
  const table = (name) => model.resources.get(name) ?? model.tables.find((other) => other.table === name)
  const checked = (name, data) => {
    const { row, issues } = checkRow(table(name), data)
    if (issues.length > 0) throw new Error(`${issues[0].path}: ${issues[0].message}`)
    return row
  }
  try {
    return await use({
      model,
      warnings,
      list: async (name, query = {}) => store.select(table(name), { where: [], sort: [], ...query }),
      add: (name, ...rows) =>
        store.transaction((transaction) =>
          transaction.insert(
            table(name),
            rows.map((row) => checked(name, row)),
          ),
        ),
      remove: (name, field, value) =>
        store.transaction((transaction) => transaction.delete(table(name), [{ field, op: 'eq', value }])),
    })
  } finally {
    await store.close()
  }
}

export const start = (database, resources, use = ({ warnings }) => warnings) =>
  withStore({ database, resources }, use)

export const read = (database, resources, name) => start(database, resources, ({ list }) => list(name))

/** A new database with these resources, and rows by resource. */
export async function filled(kind, resources, rows = {}) {
  const database = await freshDatabase(kind)
  await start(database, resources, async ({ add }) => {
    for (const [name, list] of Object.entries(rows)) await add(name, ...list)
  })
  return database
}

/** Every table's structure and rows, bookkeeping too, to tell that nothing has changed. */
export const snapshot = (database) =>
  withStructure(database, 'create', async (structure) => {
    const tables = []
    for (const table of (await structure.readCatalog()).values()) {
      const rows = table.unusable
        ? []
        : await structure.session.query(`SELECT * FROM ${structure.quote(table.name)} ORDER BY 1`)
      tables.push({ ...table, rows })
    }
    return tables
  })

/** The statements of a script in which each ends its line with a semicolon. */
export const statementsOf = (script) => script.split(/;\r?$/m).filter((statement) => statement.trim() !== '')

import { describeDatabase } from '../../src/migration/describe/describe.ts'
import { migrateDatabase } from '../../src/migration/migrate-database.ts'
import { openStore } from '../../src/migration/open-store.ts'
import { withStructure } from '../../src/migration/open-structure.ts'
import { checkRow } from '../../src/model/rows.ts'
import { createModel } from '../../src/rest/model.ts'
import { clientOf, startApi } from '../support/api.ts'
import { freshDatabase, runSql } from '../support/databases.ts'
import { checked as checkedFetch } from '../support/openapi.ts'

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

/** MySQL and MariaDB are one kind of database to Kairos, and differ in some of their own SQL. */
export async function isMariaDb(kind) {
  if (kind !== 'mysql') return false
  const [{ version }] = await runSql(process.env.KAIROS_TEST_MYSQL, 'SELECT VERSION() AS version')
  return version.includes('MariaDB')
}

/** Serves a database as `kairos serve URL` does, after `edit`. The client checks each answer against OpenAPI. */
export async function serve(database, edit = (_resources) => {}) {
  const { definition, warnings } = await describeDatabase(database)
  edit(definition.resources)
  const started = await startApi(definition, undefined, { database })
  const client = clientOf(checkedFetch(started.api.fetch))
  const pluck = async (path, field = 'id') => {
    const { status, body } = await client.get(path)
    if (status !== 200) throw new Error(`${path}: ${body.detail}`)
    return body.data.map((row) => row[field])
  }
  return { ...started, ...client, unchecked: started, pluck, definition, warnings }
}

/** Serves what these statements make. */
export async function served(kind, ...statements) {
  const database = await freshDatabase(kind)
  await runSql(database, ...statements.filter(Boolean))
  return serve(database)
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

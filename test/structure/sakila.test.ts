import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases, freshDatabase, runSql } from '../support/databases.ts'
import { corpus, program } from '../support/needs.ts'
import { migrate, serve } from './support.ts'

/** Adds, changes and deletes a film, a rental and a payment, and compares each with what the server then holds. */
async function expectWrites({ database, get, post, patch, delete: remove }, features) {
  const created = []
  async function write(table, row, [column, value]) {
    const added = await post(`/${table}`, row)
    expect(added.status, added.text).toBe(201)
    const [path, id] = [added.headers.location, added.body[`${table}_id`]]
    const stored = () => runSql(database, `SELECT ${column} AS v FROM ${table} WHERE ${table}_id = ${id}`)
    expect((await get(path)).body).toEqual(added.body)
    expect((await patch(path, { [column]: value })).body[column]).toEqual(value)
    expect(await stored()).toEqual([{ v: value }])
    created.unshift({ path, stored })
    return added.body
  }
  const film = {
    title: 'Zebra Crossing',
    language_id: 1,
    release_year: 2006,
    rating: 'PG',
    special_features: features,
  }
  expect(await write('film', film, ['rental_rate', '2.50'])).toMatchObject(film)
  const people = { customer_id: 1, staff_id: 1 }
  const rental = { ...people, inventory_id: 1, rental_date: '2007-03-01T10:00:00Z' }
  const { rental_id } = await write('rental', rental, ['return_date', '2007-03-02T10:00:00Z'])
  // On PostgreSQL a rule sends the first to a child table, and leaves the second.
  for (const payment_date of ['2007-03-01T10:00:00Z', '2024-03-01T10:00:00Z']) {
    await write('payment', { ...people, rental_id, amount: '4.99', payment_date }, ['amount', '5.99'])
  }
  expect((await remove('/language/1')).body.code).toBe('in_use')
  for (const { path, stored } of created) {
    expect([(await remove(path)).status, await stored()]).toEqual([204, []])
  }
}

const expectNoMigration = async ({ database, definition }) =>
  expect((await migrate(database, definition.resources, { dryRun: true })).steps).toEqual([
    'create table _kairos_idempotency',
  ])

const scripts = ['schema', 'data'].map((part) => corpus(`sakila/postgres-${part}.sql`))
const psql = databases.includes('postgres') && scripts.every(Boolean) && program('psql')

describe.runIf(psql)('Sakila on postgres', () => {
  const app = {}
  beforeAll(async () => {
    const database = await freshDatabase('postgres', { whole: true })
    // The server may have no role of the name that the dump gives its owner.
    const input = scripts
      .map((path) => readFileSync(path, 'utf8').replace(/^(ALTER .* OWNER TO|GRANT|REVOKE) .*/gm, ''))
      .join('\n')
    execFileSync(psql, ['-Xq1', '-v', 'ON_ERROR_STOP=1', database], { input })
    Object.assign(app, await serve(database))
  })

  /** SQL for a column's value in the JSON that Kairos promises. */
  function asPromised({ name, type, scale }) {
    if (type === 'numeric' && scale === null) return `trim_scale("${name}")::text`
    if (type === 'timestamp') return `to_json("${name}") #>> '{}' || 'Z'`
    if (type === 'bytea') return `replace(encode("${name}", 'base64'), E'\\n', '')`
    return ['numeric', 'int8', 'bpchar'].includes(type) ? `"${name}"::text` : `"${name}"`
  }

  test("every table and view has the server's own values", async () => {
    const tables = await runSql(
      app.database,
      `SELECT table_name::text AS name, json_agg(json_build_object('name', column_name, 'type', udt_name, 'scale', numeric_scale) ORDER BY ordinal_position) AS columns
      FROM information_schema.columns WHERE table_schema = 'public' GROUP BY table_name`,
    )
    expect(Object.keys(app.definition.resources).sort()).toEqual(tables.map(({ name }) => name).sort())
    // Three views join names into a list in no defined order.
    const unordered = (name, value) =>
      ['actors', 'film_info'].includes(name) && value ? value.split(/[,:;] /).sort() : value
    const sorted = (rows) => rows.map((row) => JSON.stringify(row, unordered)).sort()
    let count = 0
    for (const { name, columns } of tables) {
      const values = columns.map((column) => `${asPromised(column)} AS "${column.name}"`)
      const [{ rows }] = await runSql(
        app.database,
        `SELECT coalesce(json_agg(t), '[]') AS rows FROM (SELECT ${values} FROM ${name}) t`,
      )
      const walked = []
      for (let after = ''; after !== undefined; ) {
        const { body } = await app.get(`/${name}?limit=1000${after}`)
        walked.push(...body.data)
        after = body.next ? `&after=${body.next}` : undefined
      }
      expect(sorted(walked), name).toEqual(sorted(rows))
      count += rows.length
    }
    expect([tables.length, count > 46_000]).toEqual([28, true])
  })

  test('a film, a rental and a payment are added, changed and deleted', () => expectWrites(app, ['Trailers']))
  test('a migration finds nothing to change', () => expectNoMigration(app))
})

/** The statements of a script for the mysql client, which can change its delimiter. */
function mysqlStatements(script) {
  const parts = `DELIMITER ;\n${script}`.split(/^DELIMITER (\S+)\s*$/m).slice(1)
  return parts
    .flatMap((part, place) =>
      place % 2 === 1
        ? part
            .replace(/^\s*(--|#).*/gm, '')
            .replace(/[ \t\r]+$/gm, '')
            .split(`${parts[place - 1]}\n`)
        : [],
    )
    .filter((statement) => /\b(CREATE|SET)\b/.test(statement) && !/\bSCHEMA\b/.test(statement))
}

const mysqlSchema = databases.includes('mysql') && corpus('sakila/mysql-schema.sql')

describe.runIf(mysqlSchema)('Sakila on mysql', () => {
  const app = {}
  beforeAll(async () => {
    const database = await freshDatabase('mysql')
    await runSql(
      database,
      ...mysqlStatements(
        readFileSync(mysqlSchema, 'utf8')
          .replace(/\/\*(?!!).*?\*\//gs, '')
          .replaceAll('sakila.', ''),
      ),
      'SET foreign_key_checks = 0',
      "INSERT INTO language (name) VALUES ('English')",
      "INSERT INTO film (title, language_id) VALUES ('First', 1)",
      'INSERT INTO inventory (film_id, store_id) VALUES (1, 1)',
      "INSERT INTO staff (first_name, last_name, address_id, store_id, username) VALUES ('A', 'B', 1, 1, 'ab')",
      "INSERT INTO customer (store_id, first_name, last_name, address_id, create_date) VALUES (1, 'C', 'D', 1, NOW())",
    )
    Object.assign(app, await serve(database))
  })

  test('a film, a rental and a payment are added, changed and deleted', () =>
    expectWrites(app, 'Trailers,Deleted Scenes'))
  test('a migration finds nothing to change', () => expectNoMigration(app))
})

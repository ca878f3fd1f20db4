import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'
import { databaseFor } from '../../src/stores/sql/databases.ts'
import { needs } from './needs.ts'

const addresses = {
  postgres: needs(process.env.KAIROS_TEST_POSTGRES, 'a PostgreSQL URL in KAIROS_TEST_POSTGRES'),
  mysql: needs(process.env.KAIROS_TEST_MYSQL, 'a MySQL URL in KAIROS_TEST_MYSQL'),
}

// A project that runs the suites again on another server tests only that server's kind. See vitest.config.js.
const only = process.env.KAIROS_TEST_ONLY
const inThisProject = (kinds) => kinds.filter((kind) => !only || kind === only)

/** The kinds of server that this project is for, whether or not they are at hand. */
export const serverKinds = inThisProject(Object.keys(addresses))

/** The kinds of store that this run can test, for `describe.each`. */
export const servers = serverKinds.filter((kind) => addresses[kind])
export const databases = inThisProject(['sqlite', ...servers])
export const stores = inThisProject(['memory', ...databases])

/** The same URL with these options set. */
export function withOptions(address, options) {
  const url = new URL(address)
  for (const [name, value] of Object.entries(options)) url.searchParams.set(name, value)
  return url.href
}

/** A connection of the test's own, which it must close. */
export const openSession = async (url) => (await databaseFor(url)).openSession(url, 'create')

/** Runs statements one by one on a connection of their own, and gives the rows of the last. */
export async function runSql(url, ...statements) {
  const session = await openSession(url)
  try {
    let rows = []
    for (const statement of statements) rows = await session.query(statement)
    return rows
  } finally {
    await session.close()
  }
}

const cleanUps = []
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp()
})

/**
 * The URL of an empty database, which goes when the test file ends. On PostgreSQL it is a schema, which is
 * far cheaper, unless `whole` asks for a database.
 */
export async function freshDatabase(kind, { whole = false } = {}) {
  if (kind === 'memory') return 'memory'
  if (kind === 'sqlite') {
    const folder = mkdtempSync(join(tmpdir(), 'kairos-test-'))
    cleanUps.push(() => rmSync(folder, { recursive: true, force: true }))
    return `sqlite:${join(folder, 'test.db')}`
  }
  const name = `kairos_test_${randomBytes(6).toString('hex')}`
  const url = new URL(addresses[kind])
  const isSchema = kind === 'postgres' && !whole
  if (isSchema) url.searchParams.set('options', `-csearch_path=${name}`)
  else url.pathname = name
  const what = `${isSchema ? 'schema' : 'database'} ${name}`
  const force = isSchema ? 'cascade' : kind === 'postgres' ? '(force)' : ''
  await runSql(addresses[kind], `create ${what}`)
  cleanUps.push(() => runSql(addresses[kind], `drop ${what} ${force}`))
  return url.href
}

/** The URL of a MySQL database for a new account that has a password, and rights on that database alone. */
export async function withMysqlAccount(database) {
  const url = new URL(database)
  const [name, password] = [
    `kairos_${randomBytes(6).toString('hex')}`,
    `p@ss/${randomBytes(6).toString('hex')}`,
  ]
  // An anonymous account of `localhost` would win over one of any host.
  const accounts = [`${name}@'%'`, `${name}@localhost`]
  await runSql(
    addresses.mysql,
    `create user ${accounts.map((account) => `${account} identified by '${password}'`)}`,
    `grant all on ${url.pathname.slice(1)}.* to ${accounts}`,
  )
  cleanUps.push(() => runSql(addresses.mysql, `drop user ${accounts}`))
  return Object.assign(url, { username: name, password: encodeURIComponent(password) }).href
}

import pg from 'pg'

export async function query(url, sql) {
  const client = new pg.Client(url)
  await client.connect()
  const { rows } = await client.query(sql).finally(() => client.end())
  return rows
}

export const NO_POSTGRES = 'Not measured. Put the URL of a PostgreSQL server in KAIROS_TEST_POSTGRES.'
export const postgresServer = process.env.KAIROS_TEST_POSTGRES

let databases = 0

/** Calls `use` with the URL of a new database, and drops that afterwards. */
export async function withPostgres(use) {
  const name = `kairos_bench_${process.pid}_${databases++}`
  await query(postgresServer, `create database ${name}`)
  try {
    return await use(Object.assign(new URL(postgresServer), { pathname: name }).href)
  } finally {
    await query(postgresServer, `drop database ${name} (force)`)
  }
}

// `kairos serve` against Fastify with `pg`, on one new database of the server at KAIROS_TEST_POSTGRES.
import { join } from 'node:path'
import pg from 'pg'
import { fill, origin } from './http/catalog.js'
import { compare } from './http/compare.js'
import { method } from './http/load.js'
import { startServer } from './http/server.js'
import { item, list } from './http/works.js'
import { scratchFolder } from './support/paths.js'
import { table } from './support/report.js'

const PEER = 'Fastify with pg'

async function query(url, sql) {
  const client = new pg.Client(url)
  await client.connect()
  const { rows } = await client.query(sql).finally(() => client.end())
  return rows
}

async function measure(url) {
  const folder = fill(join(scratchFolder(), 'api'), { url })
  await query(url, 'vacuum analyze')
  const servers = {}
  for (const name of ['Kairos', PEER]) servers[name] = await startServer(name, folder, { DATABASE_URL: url })
  const results = []
  for (const work of [item, list]) results.push(await compare(servers, work, { [PEER]: 0.9 }))
  for (const server of Object.values(servers)) await server.stop()

  const [{ server_version: version }] = await query(url, 'show server_version')
  const tables = [table(results.flatMap(({ ratios }) => ratios)), table(results.map(({ rates }) => rates))]
  return [...tables, `${origin}; PostgreSQL ${Number.parseInt(version, 10)}; ${method}.`].join('\n\n')
}

const address = process.env.KAIROS_TEST_POSTGRES
if (address) {
  const name = `kairos_bench_${process.pid}`
  await query(address, `create database ${name}`)
  try {
    console.log(await measure(Object.assign(new URL(address), { pathname: name }).href))
  } finally {
    await query(address, `drop database ${name} (force)`)
  }
} else {
  console.log('Not measured. Put the URL of a PostgreSQL server in KAIROS_TEST_POSTGRES.')
}

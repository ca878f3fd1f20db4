// `kairos serve` against Fastify with `pg`, on one new database of the server at KAIROS_TEST_POSTGRES.
import { join } from 'node:path'
import { fill, origin } from './http/catalog.js'
import { compare } from './http/compare.js'
import { method } from './http/load.js'
import { startServer } from './http/server.js'
import { item, list } from './http/works.js'
import { scratchFolder } from './support/paths.js'
import { NO_POSTGRES, postgresServer, query, withPostgres } from './support/postgres.js'
import { table } from './support/report.js'

const PEER = 'Fastify with pg'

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

console.log(postgresServer ? await withPostgres(measure) : NO_POSTGRES)

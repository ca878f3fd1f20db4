// What one row costs under a scope that crosses to 200,000 related rows, against 100.
import assert from 'node:assert/strict'
import { mkdtempSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { method, race } from './http/load.js'
import { startServer } from './http/server.js'
import { scratchFolder } from './support/paths.js'
import { NO_POSTGRES, postgresServer, query, withPostgres } from './support/postgres.js'
import { limitRow, table } from './support/report.js'
import { importRows } from './support/rows.js'

const apiFile = (database) => `database: ${database}
hooks: ./hooks.mjs
resources:
  teams:
    fields: { active: bool }
  members:
    fields: { teamId: ref(teams), userId: string(..20) }
  projects:
    fields: { teamId: ref(teams) }
`

const HOOKS = `export default (api) => {
  api.resource('projects').on('on_query_scoping', (event) => {
    const isMember = { relation: 'members', where: [{ field: 'userId', op: 'eq', value: 'ada' }] }
    event.getQuery().where.push({ relation: 'team', where: [{ field: 'active', op: 'eq', value: true }, isMember] })
  })
}
`

/** The scope admits every team but the first, which has the first project. */
async function serve(database, teams) {
  const folder = mkdtempSync(join(scratchFolder(), 'api'))
  writeFileSync(join(folder, 'kairos.yaml'), apiFile(database))
  writeFileSync(join(folder, 'hooks.mjs'), HOOKS)
  importRows(folder, 'teams', teams, () => ({ active: true }))
  importRows(folder, 'members', teams, (n) => ({ teamId: n + 1, userId: n === 0 ? 'bob' : 'ada' }))
  importRows(folder, 'projects', 100, (n) => ({ teamId: n + 1 }))
  if (database.startsWith('postgres')) await query(database, 'vacuum analyze')
  const server = await startServer('Kairos', folder)
  assert.equal((await fetch(`${server.url}/projects/1`)).status, 404)
  assert.deepEqual(await (await fetch(`${server.url}/projects/50`)).json(), { id: 50, teamId: 50 })
  return server
}

async function measure(title, largeDatabase, smallDatabase) {
  const servers = [await serve(largeDatabase, 200_000), await serve(smallDatabase, 100)]
  const [large, small] = servers.map(({ url }) => ({ url: `${url}/projects/50` }))
  const rates = await race({ large, small })
  for (const server of servers) await server.stop()
  return limitRow(`${title}, µs`, 1e6 / rates.large, 1e6 / rates.small, 2)
}

const rows = [await measure('SQLite', 'sqlite:teams.db', 'sqlite:teams.db')]
if (postgresServer) {
  rows.push(await withPostgres((large) => withPostgres((small) => measure('PostgreSQL', large, small))))
}
console.log(table(rows, ['One project by key', '200,000 teams', '100 teams']))
console.log(`\nA listener scopes projects to the active teams that have a given member; ${method}.`)
if (!postgresServer) console.log(`\nPostgreSQL: ${NO_POSTGRES}`)

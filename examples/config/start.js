import { ConfigError, loadConfig } from 'kairos-rest/config'
import schema from './schema.js'

const here = (name) => new URL(name, import.meta.url)
const stage = process.env.NODE_ENV === 'production' ? [here('production.toml')] : []

try {
  const { server, database, log, features } = loadConfig(schema, {
    files: [here('default.yaml'), ...stage, { path: here('local.json'), optional: true }],
  })
  const switchedOn = Object.keys(features).filter((name) => features[name])
  console.log(`Server: ${server.host}:${server.port}, logging at ${log.level}`)
  console.log(`Database: ${database.pool.min} to ${database.pool.max} connections`)
  console.log(`Features: ${switchedOn.join(', ') || 'none'}`)
} catch (error) {
  if (!(error instanceof ConfigError)) throw error
  console.error(error.message)
  process.exitCode = 1
}

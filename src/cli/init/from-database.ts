import { dirname, relative, resolve, sep } from 'node:path'
import { counted } from '../../ingest/counted.ts'
import { formatServerUrl, parseServerUrl } from '../../model/database-url.ts'
import { literally } from '../../model/literally.ts'
import { databaseFor } from '../../stores/sql/databases.ts'
import { describedDatabase } from '../described-database.ts'
import { warn } from '../warn.ts'
import { serveCommand, writeApiFile } from './write-api-file.ts'

export async function initFromDatabase(url: string, output: string): Promise<void> {
  const { definition, warnings } = await describedDatabase(url)
  const urlWarnings = (await databaseFor(url)).inspectUrl(url).warnings
  for (const warning of [...urlWarnings, ...warnings]) warn(warning)
  const count = Object.keys(definition.resources).length
  const { database, hadPassword } = url.startsWith('sqlite:') ? fileSetting(url, output) : serverSetting(url)
  writeApiFile(output, { ...definition, database })
  console.log(`Wrote ${output}, with ${counted(count, 'resource')}.`)
  if (hadPassword) {
    console.log(
      'The password is not in it. Set DATABASE_URL to the whole URL, in the environment or in .env.',
    )
  }
  console.log(`Next: ${serveCommand(output)}`)
}

/** Paths in an API file are relative to it. */
function fileSetting(url: string, output: string) {
  const path = relative(dirname(resolve(output)), url.slice('sqlite:'.length))
  return { database: literally(`sqlite:${path.replaceAll(sep, '/')}`), hadPassword: false }
}

function serverSetting(given: string) {
  const url = parseServerUrl(given)
  const secrets = [...url.searchParams.keys()].filter((name) => /pass|pwd|secret|token/i.test(name))
  const hadPassword = url.password !== '' || secrets.length > 0
  url.password = ''
  for (const name of secrets) url.searchParams.delete(name)
  return {
    database: `\${DATABASE_URL:-${formatServerUrl(url).replace(/[${}]/g, encodeURIComponent)}}`,
    hadPassword,
  }
}

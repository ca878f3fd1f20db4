import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createJiti } from 'jiti'
import { ConfigError } from './issue.ts'

/** With these, a module can import Kairos where only the command is installed. */
function ownEntryPoints(): Record<string, string> {
  const manifest = new URL('../../package.json', import.meta.url)
  const { name, exports } = createRequire(import.meta.url)(fileURLToPath(manifest)) as {
    name: string
    exports: Record<string, string>
  }
  const entries = Object.entries(exports)
  return Object.fromEntries(
    entries.map(([entry, path]) => [name + entry.slice(1), fileURLToPath(new URL(path, manifest))]),
  )
}

/** The exports of a user's JavaScript or TypeScript module. Throws a `ConfigError` where it cannot be loaded. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  const jiti = createJiti(import.meta.url, { alias: ownEntryPoints(), interopDefault: false, fsCache: false })
  try {
    return Object(await jiti.import(resolve(file)))
  } catch (error) {
    const cause = (error instanceof Error ? error.message : String(error)).replace(/\nRequire stack:.*/s, '')
    const message = `The module cannot be loaded. ${cause.replace(/\s*\n\s*/g, ' ')}`
    throw new ConfigError([{ file, path: [], code: 'unreadable', message }])
  }
}

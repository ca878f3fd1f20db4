import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createJiti } from 'jiti'
import { Layers } from '../config/layers.ts'
import { Source } from '../config/source.ts'
import { isSchema } from '../schema/validate.ts'
import { CommandFailure } from './failure.ts'

/** With these, a module can import the builders where only the command is installed. */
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

async function run(file: string): Promise<Record<string, unknown>> {
  if (!existsSync(file)) throw new CommandFailure(`${file}: There is no such file.`)
  const jiti = createJiti(import.meta.url, { alias: ownEntryPoints(), interopDefault: false, fsCache: false })
  try {
    return Object(await jiti.import(resolve(file)))
  } catch (error) {
    const cause = (error instanceof Error ? error.message : String(error)).replace(/\nRequire stack:.*/s, '')
    throw new CommandFailure(`${file}: The module cannot be loaded. ${cause}`)
  }
}

const isSchemaLike = (value: unknown) => isSchema(value) || typeof Object(value).toSchema === 'function'

/** What a JavaScript or TypeScript module exports as its default, as `schema`, or as its only schema. */
export async function importSchema(file: string): Promise<Layers> {
  const exported = await run(file)
  const candidates = [exported, exported.default, exported.schema].filter(isSchemaLike)
  const named = Object.values(exported).filter(isSchemaLike)
  const data =
    candidates[0] ?? exported.default ?? exported.schema ?? (named.length === 1 ? named[0] : undefined)
  if (data !== undefined) return new Layers([{ data, source: new Source(file, '') }])
  const found = named.length > 1 ? 'several schemas' : 'no schema'
  throw new CommandFailure(`${file}: The module exports ${found}. Export one as the default.`)
}

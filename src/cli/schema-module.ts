import { existsSync } from 'node:fs'
import { Layers } from '../config/layers.ts'
import { importModule } from '../config/module.ts'
import { Source } from '../config/source.ts'
import { isBuilt } from '../notations/built.ts'
import { CommandFailure } from './failure.ts'

/** What a JavaScript or TypeScript module exports as its default, as `schema`, or as its only schema. */
export async function importSchema(file: string): Promise<Layers> {
  if (!existsSync(file)) throw new CommandFailure(`${file}: There is no such file.`)
  const exported = await importModule(file)
  const candidates = [exported, exported.default, exported.schema].filter(isBuilt)
  const named = Object.values(exported).filter(isBuilt)
  const data =
    candidates[0] ?? exported.default ?? exported.schema ?? (named.length === 1 ? named[0] : undefined)
  if (data !== undefined) return new Layers([{ data, source: new Source(file, '') }])
  const found = named.length > 1 ? 'several schemas' : 'no schema'
  throw new CommandFailure(`${file}: The module exports ${found}. Export one as the default.`)
}

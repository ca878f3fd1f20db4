import { isMap } from '../formats/document.ts'
import { createSchema } from '../schema/create.ts'
import { type Core, childOf, coresOf, unwrap } from '../schema/inspect.ts'
import type { Path } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { getOwn } from '../schema/values.ts'

export const isMapCore = (core: Core): boolean => core.kind === 'struct' || core.kind === 'dict'

/** Whether a map has what a struct needs, and is not tagged as another option of the union. */
function suits(core: Core, map: Record<string, unknown>): boolean {
  if (core.kind !== 'struct') return isMapCore(core)
  return Object.entries(core.fields).every(([key, field]) => {
    const { core: tag, optional } = unwrap(field)
    const value = getOwn(map, key)
    if (value === undefined) return optional
    if (tag.kind !== 'oneOf' || typeof value === 'object') return true
    return String(value).includes('${') || tag.values.some((allowed) => String(allowed) === String(value))
  })
}

function optionsFor(schema: Schema, value: unknown): Core[] {
  const cores = coresOf(schema)
  const suited = cores.length > 1 && isMap(value) ? cores.filter((core) => suits(core, value)) : []
  return suited.length > 0 ? suited : cores
}

/** What is wanted at a path. The data, if it is known yet, chooses among the options of unions. */
export function wantedAt(schema: Schema, path: Path, data?: unknown): Schema | undefined {
  let wanted: Schema | undefined = schema
  let value = data
  for (const key of path) {
    if (!wanted) break
    const options: Schema[] = optionsFor(wanted, value).flatMap((core) => childOf(core, key) ?? [])
    wanted = options.length > 1 ? createSchema({ kind: 'union', options }) : options[0]
    value = typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined
  }
  return wanted
}

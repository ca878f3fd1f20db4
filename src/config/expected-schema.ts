import { isMap } from '../formats/document.ts'
import { createSchema } from '../schema/create.ts'
import { type Core, childOf, coresOf, unwrap } from '../schema/inspect.ts'
import type { Path } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { getOwn } from '../schema/values.ts'

export const isMapCore = (core: Core): boolean => core.kind === 'struct' || core.kind === 'dict'

/** Whether a map has the required keys of a struct, and no discriminator that belongs to another option. */
function matchesOption(core: Core, map: Record<string, unknown>): boolean {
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
  const matching = cores.length > 1 && isMap(value) ? cores.filter((core) => matchesOption(core, value)) : []
  return matching.length > 0 ? matching : cores
}

/** The schema that is expected at a path. The data, if it is given, chooses among the options of unions. */
export function expectedSchemaAt(schema: Schema, path: Path, data?: unknown): Schema | undefined {
  let expected: Schema | undefined = schema
  let value = data
  for (const key of path) {
    if (!expected) break
    const options: Schema[] = optionsFor(expected, value).flatMap((core) => childOf(core, key) ?? [])
    expected = options.length > 1 ? createSchema({ kind: 'union', options }) : options[0]
    value = typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined
  }
  return expected
}

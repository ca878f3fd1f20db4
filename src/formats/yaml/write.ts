import type { Schema } from 'js-yaml'
import { isMap, setKey } from '../document.ts'
import { jsYaml } from '../library.ts'

let schema: Schema | undefined

/** The library's schema for writing quotes whatever YAML 1.1 or 1.2 would misread. This adds bigints. */
function withBigints(): Schema {
  const { DUMP_SCHEMA } = jsYaml()
  const integers = DUMP_SCHEMA.tags.filter((tag) => tag.nodeKind === 'scalar' && tag.tagName.endsWith(':int'))
  return DUMP_SCHEMA.withTags(
    integers.map((tag) => ({
      ...tag,
      identify: (value: unknown) => typeof value === 'bigint' || tag.identify(value),
    })),
  )
}

/** Dates, instances and `undefined` become what they would in JSON. */
function plain(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value ?? null
  if (Array.isArray(value)) return value.map(plain)
  if (!isMap(value) && 'toJSON' in value && typeof value.toJSON === 'function') return plain(value.toJSON())
  const map: Record<string, unknown> = {}
  for (const [key, item] of Object.entries(value)) if (item !== undefined) setKey(map, key, plain(item))
  return map
}

/** YAML that reads back equal, here and in readers of YAML 1.1. */
export function writeYaml(value: unknown): string {
  schema ??= withBigints()
  return jsYaml().dump(plain(value), { schema, noRefs: true, lineWidth: -1, skipInvalid: true })
}

import type { Schema } from 'js-yaml'
import { jsYaml } from '../library.ts'
import { plainData } from '../plain.ts'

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

/** YAML that reads back equal, here and in readers of YAML 1.1. */
export function writeYaml(value: unknown): string {
  schema ??= withBigints()
  return jsYaml().dump(plainData(value), { schema, noRefs: true, lineWidth: -1, skipInvalid: true })
}

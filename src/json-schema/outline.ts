import { createSchema } from '../schema/create.ts'
import type { Literal, Schema } from '../schema/tree.ts'
import type { Linked } from './link.ts'
import {
  allowsSome,
  namedKeys,
  type Subschema,
  schemasOfEntry,
  type TypeName,
  withBranches,
} from './subschema.ts'

const ANY: Schema = createSchema({ kind: 'json' })

const isLiteral = (value: unknown): value is Literal => typeof value !== 'object' || value === null

/** Many schemas leave out `type` where their other keywords imply it. */
function typesOf(schema: Subschema): readonly TypeName[] {
  if (schema.type) return schema.type
  if (schema.properties || schema.patternProperties || schema.additionalProperties || schema.required)
    return ['object']
  return schema.items || schema.prefixItems ? ['array'] : []
}

/**
 * The types that a JSON Schema allows, as a schema tree. It checks nothing. It tells the readers of variables
 * and of XML, which find only text, what type is expected in each place.
 */
export function outlineOf({ root, patterns }: Linked): Schema {
  const ids = new Map<Subschema, number>()
  const outlines = new Map<string, Schema>()

  /** The same schemas give the same outline, so that of a recursive schema is finite. */
  function outline(schemas: readonly Subschema[]): Schema {
    for (const schema of schemas) if (!ids.has(schema)) ids.set(schema, ids.size)
    const key = String([...new Set(schemas.map((schema) => ids.get(schema)))].sort())
    let built: Schema | undefined
    const resolve = () => {
      built ??= build(withBranches(schemas))
      return built
    }
    const lazy = outlines.get(key) ?? createSchema({ kind: 'lazy', resolve })
    outlines.set(key, lazy)
    return lazy
  }

  function build(schemas: readonly Subschema[]): Schema {
    const types = new Set(schemas.flatMap(typesOf))
    const options = schemas.flatMap(scalars)
    if (types.has('object')) options.push(map(schemas))
    if (types.has('array')) {
      const items = schemas
        .flatMap(({ prefixItems = [], items }) => [...prefixItems, items])
        .filter(allowsSome)
      options.push(createSchema({ kind: 'list', items: outline(items) }))
    }
    const inner: Schema = options.length > 1 ? createSchema({ kind: 'union', options }) : (options[0] ?? ANY)
    return types.has('null') ? createSchema({ kind: 'nullable', inner }) : inner
  }

  function scalars(schema: Subschema): Schema[] {
    if (schema.enum) return [createSchema({ kind: 'oneOf', values: schema.enum.filter(isLiteral) })]
    return (schema.type ?? []).flatMap((type): Schema[] => {
      if (type === 'string')
        return [createSchema({ kind: 'string', pattern: patterns.get(schema.pattern ?? '') })]
      if (type === 'boolean') return [createSchema({ kind: 'bool' })]
      return type === 'integer' || type === 'number'
        ? [createSchema({ kind: type === 'integer' ? 'int' : 'float' })]
        : []
    })
  }

  function map(schemas: readonly Subschema[]): Schema {
    const fields = [...namedKeys(schemas)].map((key) => [
      key,
      createSchema({ kind: 'optional', inner: outline(schemasOfEntry(schemas, key, patterns)) }),
    ])
    const others = schemas
      .flatMap((schema) => [
        ...Object.values(schema.patternProperties ?? {}),
        schema.additionalProperties,
        schema.unevaluatedProperties,
      ])
      .filter(allowsSome)
    const rest = others.length > 0 ? ({ kind: 'dict', values: outline(others) } as const) : undefined
    return createSchema({ kind: 'struct', fields: Object.fromEntries(fields), unknownKeys: 'keep', rest })
  }

  return outline([root])
}

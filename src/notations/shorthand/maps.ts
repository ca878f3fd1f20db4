import { createSchema } from '../../schema/create.ts'
import { quote, schemaError } from '../../schema/issues.ts'
import type { DictNode, Schema } from '../../schema/tree.ts'
import { isIntKey } from '../../schema/values.ts'
import type { BuildContext } from './extensions.ts'
import type { Scope } from './scope.ts'
import { splitKey } from './syntax.ts'

const PROTOTYPE = /^prototype<(int|string|scalar)>(\+)?$/

function prototypeOf(key: string, values: Schema): Schema & DictNode {
  const [, keys, plus] = PROTOTYPE.exec(key) ?? []
  return createSchema({
    kind: 'dict',
    values,
    keys: keys === 'int' ? 'int' : undefined,
    min: plus ? 1 : undefined,
    lists: keys !== 'string' ? 'asMap' : plus ? undefined : 'empty',
  })
}

/** Does not look into a lazy schema, which may refer to the one being built. */
function mayBeMissing(schema: Schema): boolean {
  if (schema.kind === 'union') return schema.options.some(mayBeMissing)
  if (schema.kind === 'optional' || schema.kind === 'default') return true
  return 'inner' in schema && mayBeMissing(schema.inner)
}

/**
 * Which lists a map accepts, since PHP reads a list as a map of its indexes. Undefined if no list could be
 * valid.
 */
function acceptedLists(fields: Map<string, Schema>, rest: DictNode | undefined, scope: Scope) {
  if ([...fields].some(([name, field]) => !isIntKey(name) && !mayBeMissing(field))) return undefined
  if ([...fields.keys()].some(isIntKey)) return 'asMap'
  if (rest) return rest.lists === 'keep' ? 'asMap' : rest.lists
  return scope.settings.unknownKeys === 'reject' ? 'empty' : 'asMap'
}

/** The `Structure` that comes with Kairos: named keys, and at most one prototype. */
export function builtInMap(map: Readonly<Record<string, unknown>>, context: BuildContext): Schema {
  const scope = context as Scope
  const fields = new Map<string, Schema>()
  let rest: (Schema & DictNode) | undefined
  for (const [key, definition] of Object.entries(map)) {
    const inside = scope.at(key)
    if (PROTOTYPE.test(key)) {
      const hint = 'Keep one. prototype<scalar> takes keys of both kinds.'
      if (rest) inside.report(schemaError('A map can have only one prototype.', hint))
      rest = prototypeOf(key, inside.value(definition))
    } else {
      const { name, ...suffix } = splitKey(key)
      if (fields.has(name)) inside.report(schemaError(`The key ${quote(name)} is named twice.`, 'Keep one.'))
      fields.set(name, inside.value(definition, suffix))
    }
  }
  if (rest && fields.size === 0) return rest
  return createSchema({
    kind: 'struct',
    fields: Object.fromEntries(fields),
    unknownKeys: scope.settings.unknownKeys,
    rest,
    lists: acceptedLists(fields, rest, scope),
  })
}

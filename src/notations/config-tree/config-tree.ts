import { createSchema } from '../../schema/create.ts'
import { type Core, unwrap } from '../../schema/inspect.ts'
import { checkArgument, TEXT } from '../../schema/options.ts'
import type { Schema } from '../../schema/tree.ts'
import { assertSchema } from '../../schema/validate.ts'
import { ArrayNode, Configuration, IntegerNode, RootNode, ScalarNode, StringNode } from './nodes.ts'
import { structIn } from './templates.ts'

const NODES: Record<Core['kind'], readonly [type: string, Node: new () => Configuration]> = {
  struct: ['array', ArrayNode],
  dict: ['array', ArrayNode],
  list: ['array', ArrayNode],
  string: ['string', StringNode],
  int: ['int', IntegerNode],
  float: ['float', ScalarNode],
  bool: ['bool', ScalarNode],
  bigint: ['numeric', ScalarNode],
  decimal: ['numeric', ScalarNode],
  scalar: ['scalar', ScalarNode],
  oneOf: ['scalar', ScalarNode],
  json: ['mixed', Configuration],
  union: ['mixed', Configuration],
  transform: ['mixed', Configuration],
  custom: ['mixed', Configuration],
}

/** Removes the wrappers that make a schema optional, since a node has its own setting for that. */
function withoutPresence(schema: Schema): Schema {
  if (schema.kind === 'lazy') return withoutPresence(schema.resolve())
  if (schema.kind === 'refine') return createSchema({ ...schema, inner: withoutPresence(schema.inner) })
  const isPresence = schema.kind === 'optional' || schema.kind === 'default' || schema.kind === 'nullable'
  return isPresence ? withoutPresence(schema.inner) : schema
}

/** `open` holds the nodes above this one, which a recursive schema leads back to. */
function fill(node: Configuration, schema: Schema, open: ReadonlyMap<Schema, Configuration>): void {
  const { core, optional, nullable, description, default: fallback } = unwrap(schema)
  const { settings } = node
  const [type] = NODES[core.kind]
  const value = withoutPresence(schema)
  settings.description = description
  node.setRequired(!optional).setDefaultValue(fallback === undefined && nullable ? null : fallback)
  if (type !== 'array') {
    settings.types = new Map([[type, value]])
    return
  }
  const struct = structIn(value)
  settings.template = value
  settings.prototype = core.kind !== 'struct'
  const inside = new Map(open).set(schema, node)
  for (const [name, field] of Object.entries(struct?.fields ?? {})) {
    const child = inside.get(field) ?? new NODES[unwrap(field).core.kind][1]()
    if (!inside.has(field)) fill(child, field, inside)
    node.addChild(name, child)
  }
}

/** Turns a schema into a tree of nodes that can be changed further. Its constraints are kept. */
export function configTree(name: string, schema: Schema): RootNode {
  checkArgument('name', name, TEXT)
  assertSchema(schema)
  const root = new RootNode(name)
  fill(root, schema, new Map())
  return root
}

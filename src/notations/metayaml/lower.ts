import { createSchema, withDescription } from '../../schema/create.ts'
import type { Literal, Schema } from '../../schema/tree.ts'
import type { AnyMap } from '../../schema/values.ts'
import type { Definition } from './definition.ts'
import { translatePcre } from './pcre/translate.ts'

export const DEFAULT_MAX_ITEMS = 200

/** Turns the nodes of a checked definition into the schema tree. */
export class Lowering {
  readonly #definition: Definition
  /** Caches the schema of each node, since YAML aliases can put one node in many places. */
  readonly #lowered = new Map<AnyMap, Schema>()

  constructor(definition: Definition) {
    this.#definition = definition
  }

  /** Lowers every block now, so that later changes to the definition do not reach the schema. */
  root(): Schema {
    for (const block of this.#definition.partials.values()) this.value(block)
    return this.#asChild(this.#definition.root)
  }

  /** The schema of a node as a child. Null counts as missing, and both are allowed unless the node is required. */
  #asChild(node: AnyMap): Schema {
    const inner = this.value(node)
    if (this.#isRequired(node)) return inner
    return createSchema({ kind: 'optional', inner: createSchema({ kind: 'nullable', inner }) })
  }

  #isRequired(node: AnyMap | undefined): boolean {
    return (
      node !== undefined &&
      (this.#definition.isRequired(node) || this.#isRequired(this.#definition.blockOf(node)))
    )
  }

  /** The schema that a node applies to a value that is present. */
  value(node: AnyMap): Schema {
    const known = this.#lowered.get(node)
    if (known) return known
    const schema = withDescription(this.#ofType(node), this.#definition.text(node, 'description'))
    this.#lowered.set(node, schema)
    return schema
  }

  #ofType(node: AnyMap): Schema {
    const definition = this.#definition
    const strict = definition.flag(node, 'strict')
    const notEmpty = definition.flag(node, 'not_empty') || undefined
    switch (definition.text(node, 'type')) {
      case 'text':
        if (strict) return createSchema({ kind: 'string', min: notEmpty && 1 })
        return createSchema({ kind: 'scalar', types: ['string', 'number', 'boolean'], notEmpty })
      case 'number':
        return createSchema({
          kind: 'scalar',
          types: strict ? ['number'] : ['number', 'string'],
          numeric: true,
          notEmpty,
        })
      case 'boolean':
        return createSchema(strict ? { kind: 'bool' } : { kind: 'oneOf', values: [true, false], loose: true })
      case 'enum': {
        const listed = definition.nodes(node, 'values').map(([, value]): unknown => value)
        const values = [...new Set(listed)].filter(
          (value) => value !== null && value !== undefined,
        ) as Literal[]
        return createSchema({ kind: 'oneOf', values, loose: !strict || undefined })
      }
      case 'pattern': {
        const pattern = translatePcre(definition.text(node, 'pattern') ?? '')
        return createSchema({ kind: 'scalar', types: ['string', 'number'], pattern })
      }
      case 'array':
        return this.#array(node, notEmpty && 1)
      case 'prototype':
        return createSchema({
          kind: 'dict',
          values: this.#asChild(definition.get(node, 'prototype') as AnyMap),
          min: definition.limit(node, 'min_items')?.value,
          max: definition.limit(node, 'max_items')?.value ?? DEFAULT_MAX_ITEMS,
          lists: 'keep',
        })
      case 'choice':
        return createSchema({
          kind: 'union',
          options: definition.nodes(node, 'choices').map(([, option]) => this.value(option)),
        })
      default: {
        const block = definition.blockOf(node) as AnyMap
        return createSchema({
          kind: 'lazy',
          name: definition.text(node, 'partial'),
          resolve: () => this.value(block),
        })
      }
    }
  }

  #array(node: AnyMap, min: number | undefined): Schema {
    const children = this.#definition.nodes(node, 'children')
    const open = this.#definition.flag(node, 'ignore_extra_keys')
    // PHP has one type for lists and maps. If only an empty list could pass, a list is reported as the wrong
    // type.
    const takesLists = open || children.some(([key]) => key === '0')
    return createSchema({
      kind: 'struct',
      fields: Object.fromEntries(children.map(([key, child]) => [key, this.#asChild(child)])),
      unknownKeys: open ? 'keep' : 'reject',
      min,
      lists: takesLists ? 'asMap' : 'empty',
    })
  }
}

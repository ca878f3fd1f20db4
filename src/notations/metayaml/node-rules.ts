import type { Schema } from '../../schema/tree.ts'
import type { AnyMap } from '../../schema/values.ts'
import { Definition } from './definition.ts'
import { Lowering } from './lower.ts'
import { metaSchema } from './meta-schema.ts'

/** The meta-schema in pieces, each of which checks one node and not the nodes inside it. */
export interface NodeRules {
  readonly top: Schema
  readonly byType: ReadonlyMap<string, Schema>
}

/**
 * Splits the meta-schema into a rule for each type. As one union, it could only guess the type of a wrong node.
 * Unless `strict`, the rules ignore unknown attributes.
 */
export function nodeRules(prefix: string, strict: boolean): NodeRules {
  const { root, partials } = metaSchema(prefix)
  const open = (block: AnyMap) => ({ ...block, [`${prefix}ignore_extra_keys`]: true })
  const node = open({ [`${prefix}type`]: 'array', [`${prefix}children`]: {} })
  const lowering = new Lowering(new Definition({ prefix, partials: { node } }))
  const rule = (block: AnyMap) => lowering.value(strict ? block : open(block))
  const types = Object.entries(partials).filter(([name]) => name !== 'node')
  return { top: rule(root), byType: new Map(types.map(([type, block]) => [type, rule(block)])) }
}
